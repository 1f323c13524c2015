"""Leaks and breaks against their laws."""

import math

import pytest
from scipy import optimize

import ringmain

LINE = (
    "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 50\n[PIPES]\na R A 1000 200 120\n[OPTIONS]\nUnits LPS\n"
)


def test_a_leak_and_a_break_by_hand(write):
    resistance, orifice_coefficient = (
        10.6668 * 1000 / 120**1.852 / 0.2**4.871,
        0.6 * math.pi * 0.01 * math.sqrt(2 * 9.80665),
    )
    table = ringmain.quake(
        write(LINE), pgv="400cm/s", damage="leaks", scenarios=60, sensitivity=False
    ).tables["scenarios"]
    assert {(0, 0), (0, 1), (0, 2), (1, 0)} <= set(
        zip(table["closed"], table["leaks"], strict=True)
    )
    for row in table.itertuples():

        def leak(p, leaks=row.leaks):
            return 0.03 * leaks * orifice_coefficient * p**0.5

        pressure = optimize.brentq(lambda p: 50 - p - resistance * (0.01 + leak(p)) ** 1.852, 0, 50)
        pouring = optimize.brentq(
            lambda q: 50 - resistance / 2 * q**1.852 - (q / orifice_coefficient) ** 2, 0, 9
        )
        assert row.served_fraction == pytest.approx(1 - row.closed)
        # An open end is fitted at 20 m, and Hazen-Williams is not quite quadratic.
        assert row.discharge == (
            pytest.approx(pouring, rel=0.04)
            if row.closed
            else pytest.approx(leak(pressure), rel=1e-4)
        )
