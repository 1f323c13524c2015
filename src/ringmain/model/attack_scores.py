"""The scores S0 to S13 of an asset's inherent vulnerability (STOP-IT D4.1, Table 3)."""

from __future__ import annotations

from typing import NamedTuple


class Score(NamedTuple):
    """A score's short title, and the question that the user answers to set it."""

    title: str
    question: str


SCORES = {
    "s0": Score(
        "Attacks a year at worst",
        "How often would one asset be attacked if every other score were 1? "
        "Any number from 0 upward.",
    ),
    "s1": Score(
        "Motive",
        "How much would anyone gain by disrupting this supply? 0: nothing. 1: some group seeks to.",
    ),
    "s2": Score(
        "Prominence",
        "How prized or symbolic a target is the utility? 0: not at all. 1: a national one.",
    ),
    "s3": Score(
        "Past incidents",
        "What does the record of attempts and sabotage show? "
        "0: none, here or at similar utilities. 1: repeated cases.",
    ),
    "s4": Score(
        "Visibility",
        "How readily can outsiders tell what belongs to the network? "
        "0: they cannot. 1: it is signed and mapped in public.",
    ),
    "s5": Score(
        "Looks weak",
        "How soft a target does this asset appear? 0: plainly hardened. 1: plainly unprotected.",
    ),
    "s6": Score(
        "Access",
        "How easily can someone get at it? 0: out of reach. 1: open to any passer-by.",
    ),
    "s7": Score(
        "Skill to try",
        "Do likely attackers know enough to make an attempt? 0: none does. 1: all do.",
    ),
    "s8": Score(
        "Means to try",
        "Do they have the tools, money and people for an attempt? 0: none has. 1: all have.",
    ),
    "s9": Score(
        "Nearness",
        "How near to it do likely attackers live, work or pass? 0: never near. 1: next to it.",
    ),
    "s10": Score(
        "Software",
        "How far do its controls and remote links invite an attempt? "
        "1: online and unpatched. Leave it at 1 if the asset has no software, since 0 rules out "
        "every attack.",
    ),
    "s11": Score(
        "Skill to succeed",
        "Do they know enough to put it out of service? 0: none does. 1: all do.",
    ),
    "s12": Score(
        "Means to succeed",
        "Do they have what it takes to put it out of service? 0: none has. 1: all have.",
    ),
    "s13": Score(
        "Lack of guards",
        "How little is there to stop or detect an attempt? "
        "0: every attempt is stopped in time. 1: no locks, alarms or patrols.",
    ),
}

# The three groups, as positions in SCORES.
GENERAL_SCORES = slice(0, 5)  # S0 to S4: how often the utility is attacked
ATTEMPT_SCORES = slice(5, 11)  # S5 to S10: how likely an attempt on this asset is
SUCCESS_SCORES = slice(11, 14)  # S11 to S13: how likely that attempt is to succeed
