"""The short form of the scorecard: recovery is no worse than in the releases."""

import pytest

from tools import ROOT
from tools.measure import releases
from tools.measure.scorecard import (
    GIVEN_UP,
    LOST,
    RELEASES,
    UNSAID,
    WRONG,
    WRONG_NEAR_END,
    scores,
    totals,
)

pytestmark = pytest.mark.releases


def test_no_more_wrong_products_and_fewer_given_up(tmp_path):
    checkouts = [releases.unpack(version, tmp_path / version) for version in RELEASES]
    first, second, now = map(totals, scores([*checkouts, ROOT], rounds=3))
    assert first[WRONG_NEAR_END] > 20  # Otherwise the accidents are too mild to tell.
    # A sound copy outranks a wrong last cell, so this bound is that of the more lenient release.
    # It holds for the full scorecard, and this short one may differ by a few cases.
    assert now[WRONG_NEAR_END] <= first[WRONG_NEAR_END] + 5
    for fault in (WRONG, GIVEN_UP, UNSAID):
        assert now[fault] <= min(first[fault], second[fault]), fault
    assert now[LOST] == 0
