"""Monomial ideals."""
