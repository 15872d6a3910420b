"""Studies that run the simulator: firm energy, recovery and storage."""
