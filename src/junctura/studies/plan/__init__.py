"""The parts of a plan: what equipment does to each area, and the cheapest choice of it."""
