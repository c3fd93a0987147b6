"""The analysis `cyclic`."""
