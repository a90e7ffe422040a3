"""Target shooting in a hump yard: its tracks, and how wagons roll along them."""
