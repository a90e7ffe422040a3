"""The study as one web page, which needs nothing but itself."""
