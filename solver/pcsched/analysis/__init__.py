"""The planner's next questions: why, what if, what trade-off, how risky."""
