"""Work of unknown size, done in processes that can be ended when it takes too long or too much."""
