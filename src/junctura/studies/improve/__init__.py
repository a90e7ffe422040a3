"""What to build next: changes to the layout, ranked by the capacity that they add."""
