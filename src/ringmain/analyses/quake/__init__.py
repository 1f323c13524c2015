"""What an earthquake does to a network.

The metrics of Li, Mazumder and Li (2022) stand beside the probabilities of paths, and beside the
demand that is served in drawn patterns of damage.

effects     one earthquake, by `metrics`, by paths and by hydraulics
scenarios   draws damage and solves it, with the openings of `leaks`
curves      the same against the strength of the earthquake
shape       the figures of the paper's Table 1
"""
