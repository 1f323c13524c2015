"""Resilience indices, topological measures and Maiolo's vulnerability."""
