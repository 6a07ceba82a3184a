"""An apartment building as a market."""
