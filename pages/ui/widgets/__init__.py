"""Widgets, tables and wording that several pages use."""
