"""Converts a WNTR `WaterNetworkModel`, and loses nothing without saying so.

WNTR's own writer drops or alters whatever an input file cannot express. So each such thing is
either carried over with the meaning that `WNTRSimulator` gives it, or refused by name. The user's
model is only read.

    convert         the steps, and the checksum
    checks          what is refused or noted of options, patterns, curves and links
    junctions       leaks, and the pressures that a junction has of its own
    controls        the text of simple controls and rules
    conditions      what a control or rule tests
    text            the input file

These modules import WNTR, which is optional. So import them only once a WNTR model is at hand.
"""
