"""The kernels of the cells, their graph and its words. One module compiles faster than several."""

include "_quadtree.pxi"
include "_understated.pxi"
include "_arcs.pxi"
include "_words.pxi"
include "_listing.pxi"
