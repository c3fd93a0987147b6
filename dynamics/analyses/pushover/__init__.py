"""The analysis `pushover`."""
