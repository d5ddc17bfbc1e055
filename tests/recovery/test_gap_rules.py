"""Each condition in `spacing` decides the result of at least one case in this file.

The cases were found by negating or dropping each condition in turn, and searching generated copies
for a result that changed. The severities are those of the current rules.
"""

import pytest

from ers_wsc._recovery.forms import CEOS
from ers_wsc._recovery.spacing import Gap, Spacing
from tests.recovery.gap_cases import Accident, Case, built, salvaged
from tests.recovery.test_worked_examples import RECORD_5, data_file, scanned
from tests.support import patched
from tools.tapes import framings
from tools.tapes.copies import Copy
from tools.tapes.tape_builder import DATA

EXACT = [
    (Case(Copy("IBM", per_block=None, fill=b"\x00"), 12, other_record=2), None),
    (Case(Copy("SIMH"), 4, other_record=5), None),
    (Case(Copy("junk to 2048", block_words="line end", is_joined=True), 2), None),
    (Case(Copy("junk to 2048", file_ends="a mark"), 3, descriptor=16968), None),
    (Case(Copy("junk to 2048", is_bare=True), 2), None),
    (Case(Copy("zeros to 512", block_words="junk to 2048", per_block=3, is_joined=True), 2), None),
    (Case(Copy(block_words="checksum", per_block=2), 3), None),
    (Case(Copy(block_words="checksum", per_block=3, fill=b"\x00", filled="outside"), 1), None),
    (Case(Copy(block_words="markers", is_bare=True), 1), None),
    (Case(Copy(is_bare=True), 1), None),
    (
        Case(
            Copy(
                per_block=2, block_size=100003, fill=b"\x00", is_last_filled=False, is_joined=True
            ),
            8,
            other_record=27,
        ),
        None,
    ),
    (Case(Copy(per_block=2, block_size=131072, fill=b"\x00", is_last_filled=False), 3), None),
    (
        Case(Copy(per_block=3, block_size=70001, fill=b"\x00", file_ends="an end-of-file byte"), 3),
        None,
    ),
    (
        Case(Copy("Fortran 4 big", is_bare=True), 6, Accident(0, 8, removed=8337, inserted=512)),
        "error",
    ),
    (Case(Copy("Fortran 4 little", fill=b"\x00"), 2, Accident(1, 223, inserted=16948)), None),
    (Case(Copy("Fortran 8 little"), 4, Accident(-1, -2, inserted=1100000, fill="text")), "error"),
    (
        Case(
            Copy("IBM variable", is_joined=True), 6, Accident(-1, -7, inserted=16968, fill="zeros")
        ),
        "error",
    ),
    (Case(Copy("IBM", is_joined=True), 5, Accident(-2, -3, inserted=1, fill="text")), "error"),
    (Case(Copy("IBM", is_joined=True), 8, Accident(4, 0, inserted=354, fill="text")), "error"),
    (Case(Copy("SIMH", is_joined=True), 8, Accident(-2, -10, inserted=2)), "error"),
    (
        Case(
            Copy("VMS", file_ends="an end-of-file byte", is_bare=True),
            6,
            Accident(-1, 8, removed=16948, inserted=16948, fill="zeros"),
        ),
        "warning",
    ),
    (
        Case(Copy("as long as a product", file_ends="a mark"), 6, Accident(0, 368, inserted=17065)),
        "error",
    ),
    (
        Case(
            Copy("blanks to 1000"), 4, Accident(-1, 0, removed=17324, inserted=17324, fill="zeros")
        ),
        "error",
    ),
    (Case(Copy("checksum", is_bare=True), 12, Accident(0, 0, removed=343, inserted=343)), "error"),
    (
        Case(
            Copy("line end", file_ends="a header"),
            4,
            Accident(-1, -4, removed=33936, inserted=33936),
        ),
        "error",
    ),
    (Case(Copy("line end", is_bare=True), 2, Accident(0, 521, removed=5)), "error"),
    (Case(Copy(), 1, Accident(1, 0, removed=7, inserted=84, fill="text")), None),
    (Case(Copy(), 3, Accident(0, 0, inserted=4, fill="text")), "error"),
    (Case(Copy(), 3, Accident(1, 4, removed=8160, inserted=20)), "error"),
    (Case(Copy(), 4, Accident(-1, 4, inserted=2048)), "warning"),
    (Case(Copy(), 5, Accident(4, 0, inserted=16968, fill="zeros"), descriptor=720), "error"),
    (Case(Copy(), 8, Accident(4, 0, inserted=16968, fill="zeros")), None),
    (
        Case(
            Copy(block_words="Fortran 8 little", per_block=3, is_descriptor_alone=True),
            8,
            Accident(6, -3, removed=16948, inserted=16948),
        ),
        "error",
    ),
    (
        Case(Copy(block_words="IBM", per_block=2, is_joined=True), 1, Accident(-1, -10, removed=1)),
        "error",
    ),
    (Case(Copy(block_words="SIMH"), 2, Accident(2, 0, removed=16968)), None),
    (
        Case(
            Copy(block_words="checksum", per_block=None, is_joined=True),
            1,
            Accident(0, 0, inserted=486),
        ),
        None,
    ),
    (
        Case(Copy(block_words="count after"), 12, Accident(7, 4, inserted=7, fill="zeros")),
        "warning",
    ),
    (
        Case(Copy(block_words="digits first", is_bare=True), 2, Accident(0, 4, inserted=512)),
        "error",
    ),
    (Case(Copy(file_ends="a header"), 1, Accident(-1, -7, inserted=512, fill="zeros")), "error"),
    (Case(Copy(file_ends="a header"), 5, Accident(4, 0, inserted=1100000, fill="zeros")), "error"),
    (Case(Copy(fill=b"\x00", is_bare=True), 12, Accident(0, 8, inserted=512, fill="text")), None),
    (Case(Copy(is_bare=True), 2, Accident(0, 0, removed=4194304, inserted=4)), "error"),
    (Case(Copy(is_bare=True), 3, Accident(0, -4, inserted=17127)), "error"),
    (Case(Copy(is_bare=True), 3, Accident(0, 8, inserted=13, fill="zeros")), "error"),
    (Case(Copy(is_bare=True), 4, Accident(1, -6, inserted=2048, fill="zeros")), "error"),
]
"""Cases in which exactly the intact products are returned, each with its worst severity."""

LIMITS = [
    (
        Case(
            Copy("VMS", per_block=None, block_size=32760, is_descriptor_alone=True, fill=b"\0"),
            8,
            Accident(3, -453, removed=1, inserted=1, fill="text"),
            other_record=13,
        ),
        [0, 2, 3, 4, 5, 6, 7],
        "error",
    ),
    (
        Case(Copy("fixed blocks"), 6, Accident(1, 8, removed=512, inserted=22, fill="zeros")),
        [1, 2, 3, 4, 5],
        "error",
    ),
    (
        Case(
            Copy("SIMH", block_words="IBM", per_block=2, is_descriptor_alone=True, fill=b"\x00"),
            2,
            Accident(-2, -3, inserted=2, fill="zeros"),
            other_record=7,
        ),
        [None, 1],
        "warning",
    ),
    (
        Case(
            Copy(per_block=4, fill=b"^", is_bare=True), 5, Accident(0, 0, removed=512, inserted=80)
        ),
        [2, 3, 4],
        "error",
    ),
    (
        Case(Copy("counter first", is_joined=True), 3, Accident(-1, -8, inserted=47, fill="zeros")),
        [0, 1, None],
        None,
    ),
    (Case(Copy("count after", is_bare=True), 3, Accident(-1, 0, removed=17398)), [2], "error"),
    (
        Case(Copy(file_ends="an end-of-file byte", is_bare=True), 4, Accident(1, 0, inserted=2)),
        [0, 2, 3],
        "error",
    ),
    (
        Case(Copy("IBM", is_bare=True), 12, Accident(0, 16, removed=2)),
        [2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
        "error",
    ),
    (
        Case(Copy(fill=b" ", is_bare=True), 3, Accident(-1, -16948, inserted=16430, fill="text")),
        [0, 2],
        "error",
    ),
    (
        Case(Copy(is_bare=True), 8, Accident(5, -16948, inserted=6, fill="zeros")),
        [0, 1, 2, 3, 5, 6, 7],
        "error",
    ),
    (Case(Copy("Fortran 4 big"), 3, Accident(1, 2, removed=16968)), [2], "error"),
    (Case(Copy("VMS", is_bare=True), 4, Accident(-1, -16948, removed=15)), [0, 1], "error"),
    (Case(Copy("digits first"), 3, Accident(2, -35, inserted=6, fill="text")), [0, None, 2], None),
    (
        Case(Copy(block_words="digits first", per_block=2), 6, Accident(-1, -5, inserted=16948)),
        [0, 1, 2, 3, 4, None],
        "warning",
    ),
    (
        Case(
            Copy(block_words="VMS", per_block=None, is_joined=True),
            1,
            Accident(0, 16, removed=20, inserted=20, fill="text"),
        ),
        [None],
        "warning",
    ),
    (
        Case(Copy("Fortran 8 big", is_bare=True), 12, Accident(0, -7, removed=16968)),
        [None, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
        None,
    ),
    (
        Case(
            Copy(block_words="IBM", per_block=2, is_joined=True),
            2,
            Accident(-2, 2, inserted=16, fill="text"),
            other_record=12,
        ),
        [0],
        "error",
    ),
    (
        Case(Copy("checksum", is_bare=True), 12, Accident(0, 8, inserted=26, fill="zeros")),
        [0, None, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
        None,
    ),
    (Case(Copy("IBM"), 2, Accident(-1, -10, removed=4194304, inserted=12)), [0, None], None),
]
"""Cases in which the rules cannot tell which product an accident touched, as the manual warns.

Each has the products that are returned, with None for a wrong product. These results are recorded,
not required: a change of the rules may improve them.
"""


@pytest.mark.parametrize(("case", "severity"), EXACT)
def test_exactly_the_intact_products_are_returned(tmp_path, case, severity):
    files, products, intact = built(case)
    assert salvaged(tmp_path, files, products) == (intact, severity)


@pytest.mark.parametrize(("case", "returned", "severity"), LIMITS)
def test_a_known_limit_gets_no_worse(tmp_path, case, returned, severity):
    files, products, intact = built(case)
    found, said = salvaged(tmp_path, files, products)
    assert found.count(None) <= returned.count(None)
    assert set(found) >= set(returned) & set(intact)
    loudness = [None, "warning", "error"].index
    assert loudness(said) >= loudness(severity) or found == list(range(len(products)))


@pytest.mark.parametrize("words", ["IBM", "checksum", "digits first"])
@pytest.mark.parametrize("inserted", [7, 12])
def test_bytes_inserted_in_the_last_cell_of_a_framed_file(tmp_path, words, inserted):
    """No file follows, so the longer tail cannot be the marks between two files."""
    files, products, _ = built(Case(Copy(words), 4, Accident(-1, -40, inserted=inserted)))
    assert salvaged(tmp_path, files, products) == ([0, 1, 2], "error")


def verdicts(content):
    return Spacing(*scanned(content), CEOS)


def test_two_records_may_share_a_block_in_a_file_of_single_records(files):
    records = list(framings.records(files[DATA]))
    blocks = [*records[:6], records[6] + records[7], *records[8:]]
    assert verdicts(b"".join(map(framings.simh, blocks))).gaps == [Gap.FRAMING] * 13


def test_type_codes_alone_show_the_remains_of_a_record():
    content = patched(data_file(Copy("zeros to 512"), 6), RECORD_5, b"\xff" * 4)
    spacing = verdicts(patched(content, RECORD_5 + 8, b"\xff" * 200))
    assert spacing.has_successor(spacing.records[3])


@pytest.mark.parametrize(("size", "are_remains"), [(4, False), (100, True)])
def test_a_few_bytes_after_a_descriptor_are_not_the_next_record(files, size, are_remains):
    descriptor = next(framings.records(files[DATA]))
    spacing = verdicts(descriptor + (2).to_bytes(4).ljust(size, b"\xff"))
    assert spacing.has_successor(spacing.records[0]) == are_remains
