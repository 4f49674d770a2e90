"""Cutting and scoring chromosomes. Every figure that a planner sees comes from here."""
