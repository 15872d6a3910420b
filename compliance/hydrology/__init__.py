"""Pure statistics and models of flow: gaps, wild values, flow duration, plant economics and runoff."""
