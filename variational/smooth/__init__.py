"""From a relaxed spline to a checked solution of system (9), in the canonical frame."""
