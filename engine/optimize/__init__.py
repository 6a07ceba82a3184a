"""Problem to Solution, through CVXPY. This package sees arrays, and knows nothing of dates or hotels."""
