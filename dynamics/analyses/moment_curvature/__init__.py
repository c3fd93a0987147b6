"""The analysis `moment_curvature`."""
