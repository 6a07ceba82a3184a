"""What a plan means: its figures, its reasons and its risks."""
