"""The parts of the Pace page."""
