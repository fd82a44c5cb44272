"""The descent of a polyline. One module compiles faster than several."""

include "_polyline.pxi"
include "_walls.pxi"
include "_mesh.pxi"
include "_model.pxi"
include "_step.pxi"
include "_descent.pxi"
