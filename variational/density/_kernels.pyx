"""Runs a density's tape: for its derivatives at points, and for its bounds in regions."""

include "_functions.pxi"
include "_jets.pxi"
include "_intervals.pxi"
include "_affine.pxi"
include "_machine.pxi"
