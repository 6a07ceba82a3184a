"""The parts of /rates. Other pages can show one date, with its decision: see `panel.show`."""
