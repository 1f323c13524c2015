"""The analysis of a reliability block diagram: STOP-IT D4.1, Appendices A and B.

A binary decision diagram gives the exact figures. The paper's own, which work from the minimal cut
sets, stand beside them.
"""
