"""A hotel's tables as a daily card. `build.py` puts the parts together."""
