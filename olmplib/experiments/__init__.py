"""Sweeps of notebooks over grids of parameters, and the benchmark."""
