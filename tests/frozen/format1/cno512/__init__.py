"""Acuerdo CNO 512 de 2010: one module an annex."""
