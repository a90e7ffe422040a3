"""Size limits for all readers. Each is far above real use, and its error message states it."""

MIB = 2**20

MAX_BYTES = 512 * MIB
"""The size of a file, and of what a workbook or a compressed file unpacks to."""
MAX_ELEMENTS = 2_000_000
"""The nodes, tracks, signals and other elements of one layout."""
MAX_VALUES = 20_000_000
"""The cells of a table file, the tags of an XML file, or the values in YAML or JSON."""
MAX_CALLS = 2_000_000
"""The calls of all the trains in one day of a GTFS feed."""
MAX_DEPTH = 64
"""How deeply lists, keys or elements may nest."""
MAX_ALIASED_VALUES = 1_000_000
"""How many values all the aliases of a YAML file may stand for."""
MAX_BASES = 32
"""How many files may lie one over another."""
