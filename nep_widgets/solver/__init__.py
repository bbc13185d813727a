"""Dimensionless mathematics, with R = D = 1. Nothing here is public; see docs/architecture.md."""
