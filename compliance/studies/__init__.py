"""Planning questions, each answered as a page and as data."""
