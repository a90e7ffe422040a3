"""Placing safety sections along hauls, and sequencing them."""
