"""GeoJSON: any lines and points in, and layouts out and back in."""
