"""Solves and lays out reliability block diagrams.

    exact          unavailability, failure frequency, Birnbaum importances and minimal cut sets
    bdd            the binary decision diagrams (BDDs) from which those are computed
    cut_set_bound  the approximations of STOP-IT's Appendix A, from the minimal cut sets
    drawing        the boxes and wires of a picture

A diagram comes as a `model.block_diagram.Structure`, which `read.diagram` reads from a file.
Arrays have one value for each component, in the structure's order. Rates are per second.
"""
