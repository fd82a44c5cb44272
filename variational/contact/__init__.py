"""Paths that touch the region's boundary: free arcs with one λ, and the contacts between them."""
