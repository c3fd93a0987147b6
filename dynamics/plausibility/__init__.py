"""Input that is valid but unlikely to be meant. Each slip is a `Fault` that becomes a warning, and refuses nothing."""
