"""The steps that analyses share. Each takes the values that it needs, and writes what it assumed into `Notes`."""
