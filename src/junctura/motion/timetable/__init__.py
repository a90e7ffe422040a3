"""Timetables on a layout: calls matched to track, patterns made into flows, and times kept."""
