"""Substitutes with concave revenue: an exact QP in prices."""
