"""Occupancy models over blocking times. Takes arrays, so it serves without a layout too."""
