"""The Ritz method: one descent from any polyline to the best one near it, in any field."""
