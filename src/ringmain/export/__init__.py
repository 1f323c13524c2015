"""Turns any Result into text, files and figures. It knows no analysis."""
