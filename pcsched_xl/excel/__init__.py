"""The calls that PCSched makes to a workbook, each for Windows, for the Mac and for a file.

xlwings' portable layer asks Excel for a range's place, sheet, book and application again at each
step, and every question is a trip to another process. A `Port` goes by names and addresses instead.
"""
