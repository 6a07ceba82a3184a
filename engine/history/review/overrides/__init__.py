"""Overrides: their terms, how they reach a solve, and deciding one."""
