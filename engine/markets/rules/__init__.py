"""Overrides and rate rules, as bounds on prices and links between them."""
