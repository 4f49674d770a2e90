"""From what a cell holds to a number, date, time or name."""
