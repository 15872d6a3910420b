"""Tests of each river's record of inflows."""
