"""Validates a model and its data, and says what was read."""
