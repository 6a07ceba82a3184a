"""The dashboard: `main.py`, a script for each page, and what they share in `ui`."""
