"""Continuous-time Markov chains: one solver, and the chains of moving block as data."""
