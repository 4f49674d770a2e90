"""What can be proven about a problem: upper bounds, optima and conflicts."""
