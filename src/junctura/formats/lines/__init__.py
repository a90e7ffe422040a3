"""From bare lines and points to topology: the step that maps and drawings share."""
