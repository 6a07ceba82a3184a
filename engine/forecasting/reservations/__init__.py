"""A reservations export to clean stays."""
