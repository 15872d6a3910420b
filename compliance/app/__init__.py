"""`compliance app`: a page on this computer, over the functions that the commands call."""
