"""Compiled local search. Importing any module here imports Numba, which takes a while."""
