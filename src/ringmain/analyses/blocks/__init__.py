"""The analysis of a reliability block diagram."""
