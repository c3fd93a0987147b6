"""The analysis `spectra`."""
