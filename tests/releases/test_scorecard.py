"""The short form of the scorecard: recovery does better than the release that it replaced."""

import pytest

from tools import ROOT, releases
from tools.scorecard import GIVEN_UP, LOST, RELEASE, UNSAID, WRONG, scores, totals

pytestmark = pytest.mark.releases


def test_fewer_wrong_products_and_no_more_given_up(tmp_path):
    then, now = map(totals, scores([releases.unpack(RELEASE, tmp_path), ROOT], rounds=3))
    assert then[WRONG] > 20  # Otherwise the accidents are too mild to tell.
    assert now[WRONG] <= then[WRONG] * 2 / 3
    assert now[GIVEN_UP] <= then[GIVEN_UP]
    assert now[UNSAID] <= then[UNSAID]
    assert now[LOST] == 0
