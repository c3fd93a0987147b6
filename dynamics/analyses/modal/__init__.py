"""The analysis `modal`."""
