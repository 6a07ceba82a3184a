"""A hotel that lives on its reservations: its room counts, its defaults and its forecast."""
