"""The Ritz method: pulls a polyline into the cubic spline of least risk in its route."""
