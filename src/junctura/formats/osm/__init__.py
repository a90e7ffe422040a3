"""OpenStreetMap, as .pbf, as XML and as Overpass JSON."""
