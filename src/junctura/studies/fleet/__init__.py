"""How many locomotives a plan needs: trials of fleets in simulation, and the search among them."""
