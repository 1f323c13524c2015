"""The risk register: STOP-IT's total vulnerability of every asset (D4.1, sections 3.4 and 3.5).

register            the assets, with their failure data and attack scores
deterministic       what hydraulics say of each outage (Eq. 6 to 9), with
                    weighted_todini, outage_sweep and customer_losses
probabilistic       what paths say of each failure (Eq. 10 and 11), in the network
block_diagrams      the same, in the user's block diagrams
contribution        the mean of those two indices (section 3.5.1)
inherent            attacks and failures a year (Eq. 12 and 13)
totals              contribution times inherent vulnerability (Eq. 14), and the order
stability           how that order moves when scores and rates vary
"""
