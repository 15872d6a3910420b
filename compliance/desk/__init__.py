"""Work that builds on a check: filing and verifying reports, auditing a fleet, comparing and computing."""
