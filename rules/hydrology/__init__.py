"""Tests of the inflow records that every simulated figure rests on."""
