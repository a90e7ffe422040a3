"""Routes, the paths of flows, conflicts and areas. Knows nothing of time."""
