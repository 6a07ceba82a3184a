"""The parts of the Data and Elasticities pages. Every edit becomes this browser's what-if until it is kept."""
