"""Guarantee 1: a sound copy opens exactly, and silently."""

import io
import random
import warnings
from dataclasses import replace

import numpy as np
import pytest

import ers_wsc
from tests.support import assert_holds, assert_sound, at, bare, spliced, write
from tools.tapes import copies, framings
from tools.tapes.accidents import COPIES
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

WORDS = [0, 0, 1, 0x0100, 0x0101, 0x0020, 0x2020, 0x4141, 0xFFFF]


def with_varied_confidence(products, seed=0):
    """Vary the confidence words, so that many cells end in bytes that resemble padding or text."""
    rng = np.random.default_rng(seed)
    return [
        replace(p, cells=p.cells | {"confidence": rng.choice(WORDS, (19, 19))}) for p in products
    ]


@pytest.fixture(scope="module")
def swath():
    return with_varied_confidence(orbit_products(420))


def opened(folder):
    with warnings.catch_warnings(record=True, action="always") as caught:
        tape = ers_wsc.open(folder)
    return tape, [str(each.message) for each in caught]


def assert_same_products(tape, files):
    written = [record[20:] for record in framings.records(files[DATA])][1:]
    is_exact = [product._content for product in tape] == written
    assert is_exact


def is_like_damage(copy, content, count):
    """Return whether a copy is of a kind that, as the manual says, looks the same as damage."""
    blocks = copy.blocks(content)
    has_record_words = copy.record_words != "none"
    if copy.is_bare:
        room = 16948 * -(-count // len(blocks)) + 16000
        return count == 1 or len(blocks) == 1 or len(blocks[0]) > room
    has_closing_words_alone = copy.block_words in ("checksum", "count after")
    return len(blocks) == 1 and has_closing_words_alone and not has_record_words


@pytest.mark.parametrize("seed", range(10))
def test_a_sound_copy_opens_exactly(tmp_path_factory, swath, seed):
    rng = random.Random(seed)
    for _ in range(25):
        copy, count = copies.random_copy(rng), copies.random_count(rng)
        length, order = copies.random_descriptor_length(rng), rng.choice(["big", "little"])
        files = SyntheticTape(swath[:count], order, data_descriptor_length=length).files()
        is_unclear = is_like_damage(copy, files[DATA], count)
        if is_unclear and copy.is_bare:
            continue
        tape, said = opened(write(tmp_path_factory.mktemp("copy"), copy.of(files)))
        assert_same_products(tape, files)
        assert is_unclear or not said, (copy, count, length)
        assert copy.is_bare or None not in list(tape.catalogue)


@pytest.mark.parametrize("copy", copies.COMMON.values(), ids=copies.COMMON)
@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 6, 7, 100, 101])
def test_common_blocked_copies(tmp_path, swath, copy, count):
    files = SyntheticTape(swath[:count], data_descriptor_length=512).files()
    assert_sound(write(tmp_path, copy.of(files)), swath[:count])


@pytest.mark.parametrize("copy", COPIES)
def test_a_last_cell_may_end_in_any_number_of_zeros(tmp_path, copy):
    for count, zeros in ((1, 14), (2, 24), (3, 7), (5, 14), (5, 34)):
        files = SyntheticTape(random_products(count), data_descriptor_length=360).files()
        descriptor, *records = framings.records(files[DATA])
        for hit in {0, count - 1}:
            records[hit] = records[hit][:-zeros] + bytes(zeros)
        files[DATA] = descriptor + b"".join(records)
        assert_same_products(opened(write(tmp_path, COPIES[copy](files)))[0], files)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_bare_products_in_wmo_bulletins(products, count):
    content = b"".join(
        b"\x01\r\r\n%03d\r\r\nISXT01 EUSR 132355\r\r\n" % number
        + bare(SyntheticTape([product]).files()[DATA])
        + b"\r\r\n\x03"
        for number, product in enumerate(products[:count])
    )
    assert_holds(opened(io.BytesIO(content))[0], products[:count])
    assert not opened(io.BytesIO(content))[1]


@pytest.mark.parametrize("copy", ["plain", "length first", "zeros to 512", "checksum", "joined"])
@pytest.mark.parametrize("size", [40, 512, 5000])
@pytest.mark.parametrize("before", [1, 6, 11])
def test_stray_bytes_between_records_are_reported_and_cost_nothing(
    tmp_path, files, products, copy, size, before
):
    copied = COPIES[copy](files)
    place = copied[DATA].index(list(framings.records(files[DATA]))[before + 1])
    copied[DATA] = copied[DATA][:place] + random.Random(1).randbytes(size) + copied[DATA][place:]
    with pytest.raises(ers_wsc.FormatError, match=f"{size} bytes are unusable"):
        ers_wsc.open(write(tmp_path, copied))
    with pytest.warns(ers_wsc.TapeWarning):
        assert_holds(ers_wsc.open(tmp_path, errors="warn"), products)


@pytest.mark.parametrize(("size", "is_product"), [(600, False), (8000, False), (300, True)])
def test_a_long_header_explains_no_later_stray_bytes(tmp_path, files, size, is_product):
    stray = files[DATA][-size:] if is_product else random.Random(1).randbytes(size)
    content = bytes(13_440) + spliced(files[DATA], at(4), 0, stray)
    with pytest.warns(ers_wsc.TapeWarning, match=f"{size:,}|{size}"):
        assert len(ers_wsc.open(write(tmp_path, files | {DATA: content}), errors="warn")) == 12


@pytest.mark.parametrize("size", [3, 700])
def test_stray_bytes_after_the_declared_products_only_warn(tmp_path, files, products, size):
    write(tmp_path, files | {DATA: files[DATA] + random.Random(1).randbytes(size)})
    with pytest.warns(ers_wsc.TapeWarning, match=f"{size} stray bytes follow record 13"):
        assert_holds(ers_wsc.open(tmp_path), products)


@pytest.mark.parametrize("words", ["IBM", "VMS", "counter first"])
@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize("before_end", [0, 10, 41])
@pytest.mark.parametrize("hit", [2, 9])
def test_a_few_stray_bytes_are_reported(tmp_path, files, words, size, before_end, hit):
    copied = copies.Copy(words).of(files)
    place = copied[DATA].index(list(framings.records(files[DATA]))[hit]) + 16968 - before_end
    copied[DATA] = copied[DATA][:place] + b"\x55" * size + copied[DATA][place:]
    with pytest.warns(ers_wsc.TapeWarning):
        ers_wsc.open(write(tmp_path, copied), errors="warn")


@pytest.mark.parametrize(
    "copy",
    [
        *(copies.Copy(block_words=words, per_block=None) for words in ("SIMH", "VMS", "IBM")),
        *(copies.Copy(words, per_block=None, fill=b"\0") for words in ("none", "counter first")),
        copies.Copy("IBM", "Fortran 4 big", per_block=None, fill=b"\0"),
        copies.Copy("zeros to 512", "Fortran 8 big", per_block=2),
        copies.Copy("digits first", "Fortran 8 big"),
    ],
)
@pytest.mark.parametrize("seed", range(5))
def test_a_short_record_may_share_a_products_block(tmp_path, swath, copy, seed):
    files = SyntheticTape(swath[:12], data_descriptor_length=512).files()
    copied = copy.of(copies.with_other_record(files, random.Random(seed)))
    tape, said = opened(write(tmp_path, copied))
    assert_same_products(tape, files)
    assert all("skipped an EWII product" in each for each in said)


@pytest.mark.parametrize(
    ("count", "copy"),
    [
        (2, copies.Copy("Fortran 8 big", "junk to 2048", file_ends="labels", is_bare=True)),
        (4, copies.Copy("count after", per_block=7, fill=b" ", is_bare=True)),
        (2, copies.Copy("junk to 2048", "length and padding")),
    ],
)
def test_few_products_show_enough_of_their_padding(tmp_path, swath, count, copy):
    files = SyntheticTape(swath[:count], data_descriptor_length=3355).files()
    tape, said = opened(write(tmp_path, copy.of(files)))
    assert_same_products(tape, files)
    assert not said
