"""A risk function of the user's own: its expression, its derivatives, and bounds on it."""
