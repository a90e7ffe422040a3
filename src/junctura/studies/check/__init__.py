"""The design review: one named check for each fault."""
