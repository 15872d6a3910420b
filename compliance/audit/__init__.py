"""Checking a whole round of submissions."""
