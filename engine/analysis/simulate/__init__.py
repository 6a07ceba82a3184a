"""How a plan holds up when bookings are random."""
