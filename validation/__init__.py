"""Holds the grid, boundary value and exact answers against each other."""
