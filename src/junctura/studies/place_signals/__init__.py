"""Placing signals and detectors: generate them, then remove those that add no capacity."""
