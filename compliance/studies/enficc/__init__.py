"""Firm energy (ENFICC) under Resolución CREG 071 de 2006, as we read it. See docs/en/enficc.md."""
