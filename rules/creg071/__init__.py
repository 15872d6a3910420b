"""Resolución CREG 071 de 2006: what the official audit of Anexo 6 would count as a discrepancy."""
