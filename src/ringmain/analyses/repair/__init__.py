"""The order in which to repair damage."""
