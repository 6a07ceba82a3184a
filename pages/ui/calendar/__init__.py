"""The parts of the Calendar page."""
