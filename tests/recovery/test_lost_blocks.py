"""Guarantee 2: damage costs only the products that it touched, and each loss is reported."""

import io
import random
import warnings
from dataclasses import replace

import pytest

import ers_wsc
from tests.analysis.brute_force import MEASURED
from tests.recovery.test_sound_copies import with_varied_confidence
from tests.support import assert_holds, at, open_quietly, patched, spliced, write
from tools.tapes import copies, framings
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, RECORD_LENGTH, Product, SyntheticTape

ACCIDENTS = {
    "lost": lambda block: b"",
    "zeroed": lambda block: bytes(len(block)),
    "blanked": lambda block: b" " * len(block),
    "read twice": lambda block: block + block,
}


@pytest.fixture(scope="module", params=["synthetic", "measured"])
def swath(request):
    if request.param == "synthetic":
        return with_varied_confidence(orbit_products(171))
    if not MEASURED.is_dir():
        pytest.skip("needs the measured tape")
    cells = ers_wsc.open(MEASURED / "tape").read(stored=True)
    starts = cells.pop("time").tolist()
    return with_varied_confidence(
        Product(n + 1, start, {name: values[n] for name, values in cells.items()})
        for n, start in enumerate(starts)
    )


def try_accident(folder, swath, accident, rng):
    copy = replace(copies.random_copy(rng), is_bare=False, is_joined=False)
    products = swath[rng.randrange(140) :][: rng.randint(3, 30)]
    length = copies.random_descriptor_length(rng)
    files = SyntheticTape(products, data_descriptor_length=length).files()
    blocks = copy.blocks(files[DATA])
    hit = rng.randrange(len(blocks))
    blocks[hit] = ACCIDENTS[accident](blocks[hit])
    content = copy.joined(blocks)
    records = list(framings.records(files[DATA]))[1:]
    intact = [record[20:] for record in records if record in content]
    if not intact or len(blocks) == 1:  # A whole file that appears twice is two tapes.
        return
    write(folder, copy.of(files) | {DATA: content})
    with warnings.catch_warnings(record=True, action="always") as said:
        salvaged = [product._content for product in ers_wsc.open(folder, errors="warn")]
    case = copy, len(products), length, hit
    is_exact = set(salvaged) == set(intact)
    assert is_exact, case
    assert said, case
    if len(intact) < len(products):
        assert any("missing" in str(each.message) for each in said), case


@pytest.mark.parametrize("accident", ACCIDENTS)
def test_a_blocks_neighbours_are_kept(tmp_path, swath, accident):
    rng = random.Random(accident)
    for _ in range(25):
        try_accident(tmp_path, swath, accident, rng)


@pytest.mark.parametrize("fill", [b"\0", b" "])
@pytest.mark.parametrize("words", [(0x0100, 0x0101), (0x0101, 0x0100), (1, 0), (1, 0x2020)])
def test_the_product_before_an_erased_record_may_end_like_padding(tmp_path, products, words, fill):
    products[3].cells["confidence"][:] = 0x0101
    products[3].cells["confidence"][-1, -2:] = words
    files = SyntheticTape(products).files()
    write(tmp_path, files | {DATA: patched(files[DATA], at(4), fill * RECORD_LENGTH)})
    assert_holds(open_quietly(tmp_path, errors="warn"), products[:4] + products[5:])


def test_stray_bytes_beside_a_repeat_are_not_a_pattern_of_blocks(tmp_path, products):
    files = SyntheticTape(products[:3]).files()
    descriptor, first, second, third = framings.records(files[DATA])
    junk = random.Random(0).randbytes(5000)
    content = descriptor + first + junk[:416] + second + third + junk + second + third
    tape = open_quietly(write(tmp_path, files | {DATA: content}), errors="warn")
    said = " ".join(issue.message for issue in tape.issues)
    assert ("416 bytes are unusable" in said, "5000 bytes are unusable" in said) == (True, True)


def test_the_remains_of_a_record_after_a_descriptor_are_not_padding(tmp_path, files):
    content = framings.framed(files[DATA], framings.FRAMES["digits first"])
    write(tmp_path, files | {DATA: spliced(content, at(0) + 12, 300)})
    with pytest.raises(ers_wsc.FormatError, match="bytes are unusable"):
        ers_wsc.open(tmp_path)


@pytest.mark.parametrize("words", ["SIMH", "Fortran 8 big", "checksum", "markers"])
@pytest.mark.parametrize(("per_block", "wiped"), [(1, 1), (1, 2), (1, 5), (2, 2), (3, 6)])
@pytest.mark.parametrize("has_kept_words", [True, False])
def test_erased_bare_products_at_the_end_are_reported(
    files, words, per_block, wiped, has_kept_words
):
    content = copies.Copy(block_words=words, per_block=per_block, is_bare=True).of(files)[DATA]
    starts = [content.index(each[20:]) for each in list(framings.records(files[DATA]))[-wiped:]]
    for start in starts:
        length = 16948 if has_kept_words else len(content) - start
        content = patched(content, start, bytes(length))
    with pytest.warns(ers_wsc.TapeWarning):
        assert len(ers_wsc.open(io.BytesIO(content), errors="warn")) == 12 - wiped


def test_an_erased_tape_after_a_sound_tape_is_reported(files, other_files):
    records = [each for file in files.values() for each in framings.records(file)]
    records += [bytes(len(each)) for each in framings.records(other_files[DATA])]
    image = b"".join(map(framings.simh, records, range(len(records))))
    with pytest.warns(ers_wsc.TapeWarning, match="bytes are not part of the tape's files"):
        assert len(ers_wsc.open(io.BytesIO(image))) == 12
