"""Figures, drawn with matplotlib from the results of the studies."""
