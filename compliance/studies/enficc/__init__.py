"""Firm energy (ENFICC) under Resolución CREG 071 de 2006, as we read it. docs/en/enficc.md gives the method."""
