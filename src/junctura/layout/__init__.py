"""The track plan: its elements, units, geometry, sections and graph. Reads no files."""
