"""Shapefiles and GeoPackages, read through GDAL as the features of a GeoJSON file are."""
