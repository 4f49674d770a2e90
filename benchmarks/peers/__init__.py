"""Other tools, each given the same problem, the same seconds and both cores.

Each module has `can_model(problem)` and `solve(problem, seconds, seed)`. That gives its plan as
genes (an operation times the number of lines, plus its line), which PCSched scores like its own.
"""
