"""XM's public registries into submissions."""
