"""Independent demand: an exact, separable QP."""
