"""Turns any result into text, files and figures. It knows no analysis."""
