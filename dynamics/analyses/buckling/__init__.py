"""The analysis `buckling`."""
