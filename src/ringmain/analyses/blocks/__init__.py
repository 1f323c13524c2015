"""The analysis of a reliability block diagram: STOP-IT D4.1, Appendices A and B.

A binary decision diagram gives the exact figures. The paper's own, which work from the minimal cut
sets, stand beside them.

inputs     the diagrams and their failure data
cut_sets   the minimal cut sets, and the paper's figures
buffer     what storage saves
"""
