"""The parts of the Rate rules page."""
