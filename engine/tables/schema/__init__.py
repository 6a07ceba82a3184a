"""The tables and columns that a property can have."""
