"""Whether the declared figures work together, by simulation over the submission's own inflows."""
