"""Flows from rain."""
