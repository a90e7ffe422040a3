"""Trains through the whole layout, event by event."""
