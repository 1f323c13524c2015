"""What an earthquake does to a network.

The metrics of Li, Mazumder and Li (2022) stand beside the probabilities of paths, and beside the
demand that is served in drawn patterns of damage.
"""
