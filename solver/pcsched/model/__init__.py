"""What the planner gives: products, limits, rules and settings, each checked on entry."""
