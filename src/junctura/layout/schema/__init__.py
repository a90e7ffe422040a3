"""Format 1 as types: everything that a layout file can say."""
