"""How often and how long end users lose every path to a source, and why.

cut_sets     the most probable minimal cut sets
node_pairs   the chance of a path from each source
"""
