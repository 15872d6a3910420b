"""The declaration that the evidence supports."""
