"""Reliability block diagrams."""
