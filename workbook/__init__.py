"""Builds PCSched.xlsm and PCSched.xlam from the text sources in this folder."""
