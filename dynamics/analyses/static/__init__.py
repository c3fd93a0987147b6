"""The analysis `static`."""
