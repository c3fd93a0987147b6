"""The model `building`: a short description that expands into a frame."""
