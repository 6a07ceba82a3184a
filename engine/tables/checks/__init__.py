"""Checks on typed tables, within one and between several."""
