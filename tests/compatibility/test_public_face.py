"""Whatever a release offered to a user's program is still offered."""

import pytest

import public_face


@pytest.mark.slow
@pytest.mark.parametrize("part", public_face.PARTS, ids=lambda part: part.__name__)
def test_nothing_that_was_released_is_gone(part):
    released = {fact for fact in public_face.stored() if fact.split()[0] == part.__name__}
    assert released
    assert sorted(released - set(part())) == []
