"""The kernels of a region. One module compiles faster than several."""

include "_boxes.pxi"
include "_edges.pxi"
include "_sight.pxi"
