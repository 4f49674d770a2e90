"""The Columns range and its flags: how the planner says that each file is to be read."""
