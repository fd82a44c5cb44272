"""Timings and long campaigns. `python -m benchmarks --help` lists the timings."""
