"""One case followed for the viewer: its shapes, forces and loops, frame by frame."""
