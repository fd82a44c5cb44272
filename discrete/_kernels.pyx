"""The kernels of arc costs, graphs and trees. One module compiles faster than several."""

include "_costs.pxi"
include "_graph.pxi"
include "_trees.pxi"
