"""One function for each question that a user can put to a layout."""
