"""The region that a problem's shapes leave for its path, in the canonical frame."""
