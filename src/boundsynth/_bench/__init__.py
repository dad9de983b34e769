"""Experiments: grids of runs, their results, and reports on them."""
