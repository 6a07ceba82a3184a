"""Problem to Solution, through CVXPY. This package sees arrays, and knows nothing of dates or hotels.

Start with `model.py`, which states the model. `solve.py` picks a formulation, and `certificate.py` checks the answer.
"""
