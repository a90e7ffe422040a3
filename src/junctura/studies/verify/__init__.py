"""Holding what a file or a table states against what the track plan gives."""
