"""The worked examples in the docstrings of `spacing` and `pattern` have the right figures."""

import random

import pytest

from ers_wsc._files import Stream
from ers_wsc._recovery.forms import CEOS
from ers_wsc._recovery.pattern import Pattern
from ers_wsc._recovery.scan import Scanner
from ers_wsc._recovery.spacing import Gap, Spacing
from tests.support import patched, spliced
from tools.tapes.copies import Copy
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

JUNK = random.Random(1).randbytes(16_968)
RECORD_4, RECORD_5 = 35_328, 52_736  # Offsets in the padded copy.


def data_file(copy, count):
    return copy.of(SyntheticTape(random_products(count), data_descriptor_length=360).files())[DATA]


def scanned(content):
    stream = Stream.of_bytes("example", content)
    records = Scanner(stream, CEOS).all_records()
    return stream, records, records[0].offset


@pytest.fixture(scope="module")
def padded():
    return data_file(Copy("zeros to 512"), 6)


def test_the_padded_copy(padded):
    spacing = Spacing(*scanned(padded), CEOS)
    assert [(each.offset, each.gap) for each in spacing.records] == [
        (0, 152),
        *((offset, 440) for offset in range(512, 87_553, 17_408)),
    ]
    assert spacing.gaps == [Gap.FRAMING] * 7


@pytest.mark.parametrize(
    ("accident", "gap", "rule"),
    [
        (lambda data: spliced(data, RECORD_4 + 5000, 100), 340, None),
        (lambda data: spliced(data, RECORD_4 + 5000, 0, JUNK[:100]), 540, None),
        (lambda data: spliced(data, RECORD_5, 0, JUNK[:100]), 540, "stray"),
        (lambda data: patched(data, RECORD_5 + 4, bytes(4)), 17_848, "succeeded"),
        (lambda data: patched(data, RECORD_5, bytes(16_968)), 17_848, "erased"),
        (lambda data: patched(data, RECORD_5, JUNK), 17_848, "in step"),
    ],
)
def test_accidents_to_the_padded_copy(padded, accident, gap, rule):
    spacing = Spacing(*scanned(accident(padded)), CEOS)
    record = spacing.records[3]
    assert (record.gap, spacing.gaps[3]) == (gap, Gap.DAMAGE)
    assert spacing.ends_in_place(3) == (rule is not None)
    assert spacing.has_successor(record) == (rule == "succeeded")
    assert spacing.is_erased(record) == (rule == "erased")


def test_the_blocked_copy():
    stream, records, lead = scanned(data_file(Copy("IBM", "IBM", per_block=3), 10))
    pattern = Pattern(stream, records, lead)
    assert (lead, [each.gap for each in records]) == (8, [4, 4, 8, 4, 4, 8, 4, 4, 8, 4, 0])
    assert pattern._size_counts == {(360, 4): 1, (16968, 4): 6, (16968, 8): 3}
    assert pattern._shortest_established == {16968: 4}
    assert {pattern.usual_gap(each) for each in records} == {4}
    assert (pattern.smallest_gap, pattern.largest_typical_gap, pattern.is_periodic) == (4, 4, True)
    assert all(map(pattern.is_recurring, records[:-1]))
