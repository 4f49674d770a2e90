"""A lossless editor for .xlsx and .xlsm files. It knows nothing of xlwings.

A part is parsed only when it is asked for and rewritten only when it has changed. Everything
else is copied byte for byte.
"""
