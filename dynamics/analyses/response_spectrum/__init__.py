"""The analysis `response_spectrum`."""
