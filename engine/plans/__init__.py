"""Planning, the controls of a plan, and the comparison of plans."""
