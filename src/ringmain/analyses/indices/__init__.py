"""Resilience indices, topological measures and Maiolo's vulnerability.

surrogates   STOP-IT's Table 1, for the intact network and in a sweep of every link
entropy      Tanyimboh's flow entropy
maiolo       Maiolo's vulnerability of a link
"""
