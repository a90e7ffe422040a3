"""Placing signals and detectors: generate them, then remove what buys no capacity."""
