"""Calls that xlwings has no portable form for: each for Windows, for the Mac and for a file."""
