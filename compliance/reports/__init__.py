"""Renderers: the terminal, HTML and PDF."""
