"""Other tools, each given the same problem, the same seconds and both cores.

Each is called as `solve(problem, seconds, seed)` and gives its plan as product rows from 0. The
plan is then scored by PCSched, like PCSched's own. None of them models shifts or Frozen, which no
compared case has.
"""
