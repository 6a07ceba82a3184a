"""Complements, non-concave revenue and linked prices: a search, and a bound on what it may miss."""
