"""Measurements of speed and plan quality. Not part of the installed package."""
