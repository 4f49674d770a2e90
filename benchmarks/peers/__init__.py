"""Other tools, each given the same problem, the same seconds and both cores.

Each module has `solve(problem, seconds, seed)`. That gives its plan as genes, which PCSched
scores like its own. `cases.py` names the peers that can model each case.
"""
