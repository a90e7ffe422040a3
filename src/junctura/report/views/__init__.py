"""One module for each result: its page for the terminal, and its table for CSV."""
