"""PlanForRisk: the search for the best mean fitness under random events."""
