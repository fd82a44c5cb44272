"""The kernels of the MLSA. One module compiles faster than several."""

include "_joins.pxi"
include "_labels.pxi"
