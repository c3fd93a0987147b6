"""The analysis `time_history`."""
