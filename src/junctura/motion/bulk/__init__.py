"""Blocking times of very many movements at once, as a city's assumed traffic has them.

The rules are those of `steps.py` and `blocking.py`, on arrays, for trains that neither stop nor
reverse. Those two files are the ones to read, and a property test holds these to them.
"""
