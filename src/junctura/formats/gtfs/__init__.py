"""GTFS feeds: the trains that run on one day."""
