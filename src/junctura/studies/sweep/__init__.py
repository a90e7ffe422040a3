"""The parts of a sweep: its grid of values, and the simulations on it."""
