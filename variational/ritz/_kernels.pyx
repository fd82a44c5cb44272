"""The kernels of the Ritz method. One module compiles faster than several."""

include "_ritz.pxi"
include "_spline.pxi"
