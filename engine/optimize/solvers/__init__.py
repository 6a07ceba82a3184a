"""The QP solvers behind CVXPY."""
