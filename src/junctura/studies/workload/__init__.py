"""A dispatcher's posts and level crossings, and the workload that they make."""
