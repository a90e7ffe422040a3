"""A schematic from topology alone: turn the nodes, order the tracks, then space them."""
