"""The kernels of a field. One module compiles faster than several."""

include "_terms.pxi"
include "_sums.pxi"
include "_bounds.pxi"
include "_rays.pxi"
include "_pieces.pxi"
