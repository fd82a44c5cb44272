"""A problem in its canonical frame: L with its derivatives, and the names of routes."""
