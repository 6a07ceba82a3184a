"""The parts of the Elasticities page."""
