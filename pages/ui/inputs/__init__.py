"""The parts of the input pages. An edit is this browser's what-if until it is kept, unless it goes by `saving`."""
