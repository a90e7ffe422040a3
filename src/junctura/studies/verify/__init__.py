"""Checking the routes, sections and conflicts that a file or table states against the track."""
