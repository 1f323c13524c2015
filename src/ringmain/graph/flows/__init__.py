"""Flows within capacities that meet every demand, while components fail and are restored.

network            The flow network, and a flow in it with a log to undo changes
augmenting_paths   Maximum flow, and the repair of a flow after a failure
state_space        State-space decomposition: the probability that a feasible flow exists
"""
