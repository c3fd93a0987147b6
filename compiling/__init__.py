"""What the kernels of records and of structures both need: decorators, vectors, sparse products and their cache."""
