"""Pressure-driven hydraulics of a damaged network."""
