"""Running times, equipment and blocking times."""
