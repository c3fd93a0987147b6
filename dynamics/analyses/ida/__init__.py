"""The analysis `ida`."""
