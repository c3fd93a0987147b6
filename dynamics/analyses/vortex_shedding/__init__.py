"""The analysis `vortex_shedding`."""
