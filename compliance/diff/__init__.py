"""What moved between two submissions."""
