"""Pure statistics and models of flow: record tests, flow duration, plant economics and runoff."""
