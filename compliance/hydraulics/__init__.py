"""Pure formulas. They know nothing of files or rules."""
