"""The model `tower`: a cantilever of segments."""
