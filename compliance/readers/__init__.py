"""Files into the model, keeping the place of each value."""
