"""The daily card: one rate a night, and three restrictions. `solve.py` has the steps; docs/daily-card.md the method."""
