"""Questions about a daily card, night by night."""
