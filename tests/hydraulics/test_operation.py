"""Controls, rules and statuses act as in EPANET."""

import pytest

import ringmain
from models import DATA, column
from operation import AGREES, TANK_AT_LIMIT, UNEXPLAINED, compare, compare_seed

# The link X is under test. Closing the pipe Witness shows what the rules saw.
TOWN = """[JUNCTIONS]\nA 0 0\nB 0 0\nC 0 10\nFar 0 10\nEnd 0 0\n[RESERVOIRS]\nR 60
[TANKS]\nFull 20 5 0 5 10 0
[PIPES]\nIn R A 100 200 110\nOut B C 500 150 110\nBypass R C 2000 100 110
Witness R Far 500 150 110\nSpare R Far 500 80 110\nStub R End 10 100 110\nShut C Full 10 100 110 0 Closed
{link}\n[CURVES]\nLIFT 10 20\nLOSS 0 0\nLOSS 20 5\n{operation}
[TIMES]\nDuration 4\n[OPTIONS]\nUnits LPS\n[END]"""

LINKS = {
    "pipe": "X A B 10 150 110",
    "pump": "[PUMPS]\nX A B HEAD LIFT",
    "pump at no speed": "[PUMPS]\nX A B HEAD LIFT SPEED 0",
    "PRV": "[VALVES]\nX A B 150 PRV 45 1",
    "PSV": "[VALVES]\nX A B 150 PSV 59.99 1",
    "PBV": "[VALVES]\nX A B 150 PBV 5 1",
    "FCV": "[VALVES]\nX A B 150 FCV 3 1",
    "FCV at zero": "[VALVES]\nX A B 150 FCV 0 1",
    "TCV": "[VALVES]\nX A B 150 TCV 50 1",
    "PCV": "[VALVES]\nX A B 150 PCV 50 1",
    "GPV": "[VALVES]\nX A B 150 GPV LOSS 1",
    "pipe to a full tank": "X End Full 100 100 110",
    "TCV to a full tank": "[VALVES]\nX End Full 100 TCV 50 1",
}
PREMISES = [
    "STATUS IS OPEN",
    "STATUS IS ACTIVE",
    "STATUS NOT CLOSED",
    "STATUS = 1",
    "SETTING > 1.5",
]


def verdict(write, link, operation, failed=()):
    path = write(TOWN.format(link=LINKS[link], operation=operation))
    return compare(path, failed, duration=4 * 3600).verdict


def witness(premise):
    return (
        f"RULE seen\nIF LINK X {premise}\n"
        "THEN PIPE Witness STATUS IS CLOSED\nELSE PIPE Witness STATUS IS OPEN\n"
    )


def test_every_rule_is_tested_before_any_acts():
    path = DATA / "faults" / "rule_order.inp"
    result = ringmain.outages(path, [], at="2:00", only="P1")
    assert column(result, "nodes", "pressure")["J3"] == pytest.approx(15.05, abs=0.01)


@pytest.mark.parametrize("premise", PREMISES)
@pytest.mark.parametrize("link", LINKS)
def test_what_a_premise_sees_after_each_kind_of_action(write, link, premise):
    last = "STATUS IS OPEN" if link == "GPV" else "SETTING IS 2"
    actions = ["STATUS IS ACTIVE", "STATUS IS OPEN", "STATUS IS CLOSED", last]
    rules = "".join(
        f"RULE {order}\nIF SYSTEM TIME = {order}:30\nTHEN LINK X {action}\n"
        for order, action in enumerate(actions)
    )
    assert verdict(write, link, f"[RULES]\n{rules}{witness(premise)}") == AGREES


@pytest.mark.parametrize("link", ["pump", "PRV", "TCV"])
def test_failed_link_has_the_setting_of_a_closed_one(write, link):
    assert verdict(write, link, f"[RULES]\n{witness('SETTING > 0.5')}", ["X"]) == AGREES


@pytest.mark.parametrize("priorities", [(1, 2), (2, 1), (1, 1)])
@pytest.mark.parametrize("first", ["SETTING IS 30", "SETTING IS 45", "STATUS IS ACTIVE"])
def test_highest_priority_and_then_first_rule_wins_even_if_it_changes_nothing(
    write, priorities, first
):
    rules = "".join(
        f"RULE {order}\nIF SYSTEM TIME >= 1\nTHEN VALVE X {action}\nPRIORITY {priorities[order]}\n"
        for order, action in enumerate([first, "SETTING IS 50"])
    )
    assert verdict(write, "PRV", f"[RULES]\n{rules}") == AGREES


def test_order_to_close_is_lost_on_a_pipe_that_a_full_tank_has_shut(write):
    controls = "LINK X CLOSED AT TIME 1\nLINK Shut OPEN AT TIME 2\nLINK In CLOSED AT TIME 2"
    controls += "\nLINK Bypass CLOSED AT TIME 2"
    assert verdict(write, "pipe to a full tank", f"[CONTROLS]\n{controls}") == AGREES


def test_random_models_agree_with_epanet_or_depart_for_a_known_cause(tmp_path):
    verdicts = {seed: compare_seed(seed, tmp_path).verdict for seed in range(150)}
    assert [seed for seed, found in verdicts.items() if found == UNEXPLAINED] == []
    agreeing = [found for found in verdicts.values() if found in (AGREES, TANK_AT_LIMIT)]
    assert len(agreeing) > 0.9 * len(verdicts)
