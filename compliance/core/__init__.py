"""What every subject shares: files, decoding, sheets, JSON and CSV, progress, and pages as data."""
