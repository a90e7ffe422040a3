"""The run of one train alone: its time, its speed along the way, and its energy."""
