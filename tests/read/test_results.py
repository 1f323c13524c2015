"""Saved results that are damaged."""

import json

import pytest

import ringmain
from models import refusal
from small_models import CHAIN


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [('"format": 1', '"format": 2', "Upgrade Ringmain"), ('"summary": {', '"summary": [', "not JSON"),
     ('"analysis"', '"other"', "not a result"), ('"notices"', '"other"', "lacks 'notices'"),
     ('"name": "failure_probability", "title"', '"name": "../x", "title"', "the name '../x'"),
     ('"start": [', '"start": [0, ', "its links"), ('"tanks": 0', '"tanks": NaN', "not strict JSON"),
     ('"tanks": 0', '"tanks": "none"', "a value of tanks"), ('"log": true', '"log": []', "damaged at maps.0.log")],
)  # fmt: skip
def test_a_damaged_result_is_refused(write, old, new, message):
    text = json.dumps(ringmain.check(write(CHAIN)).to_dict())
    assert old in text
    assert message in refusal(ringmain.load_result, write(text.replace(old, new), "result.json"))
