"""Whether a report is intact, trusted and true to its submission."""
