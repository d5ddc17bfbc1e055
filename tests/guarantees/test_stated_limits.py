"""Each limit that the manual states of files and servers, from both sides."""

import io
import lzma
import sys
import time
import zlib

import pytest

import ers_wsc
from tests.guarantees.batch_sizes import all_modules
from tests.sources.server import Site
from tests.support import at, open_quietly, patched, spliced
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products, record

MIB = 1 << 20
FILES = SyntheticTape(random_products(2)).files()
JOINED = b"".join(FILES.values())


def products_in(content):
    return len(open_quietly(io.BytesIO(content)))


def test_a_record_may_have_one_mebibyte():
    def with_other_record(length):
        other = record(3, (18, 63, 18, 18), length, {})
        return spliced(patched(FILES[DATA], at(1), (4).to_bytes(4)), at(1), 0, other)

    assert products_in(with_other_record(MIB)) == 2
    with pytest.raises(ers_wsc.FormatError, match="1048577"):
        products_in(with_other_record(MIB + 1))


def test_an_xz_dictionary_of_256_mebibytes_is_too_large():
    def with_dictionary(code):
        """Only the block's header changes, since to pack with such a dictionary takes gigabytes."""
        packed = lzma.compress(JOINED, preset=0)
        header = patched(packed[12:20], 4, bytes([code]))
        return patched(packed, 12, header + zlib.crc32(header).to_bytes(4, "little"))

    # These are 192 and 256 MiB; xz has no size between. The decoder's own memory counts too.
    assert products_in(with_dictionary(31)) == 2
    with pytest.raises(ers_wsc.FormatError, match=r"Memory usage limit.*unpack it with `xz -d`"):
        products_in(with_dictionary(32))


def test_a_zstd_window_may_have_256_mebibytes():
    def with_window(exponent, eighths):
        header = b"\x28\xb5\x2f\xfd\0" + bytes([(exponent - 10) << 3 | eighths])
        return header + (len(JOINED) << 3 | 1).to_bytes(3, "little") + JOINED  # One raw block.

    assert products_in(with_window(28, 0)) == 2
    with pytest.raises(ers_wsc.FormatError, match=r"too much memory.*zstd -d --long=31"):
        products_in(with_window(28, 1))


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("MAX_MEMBERS", 100_000),
        ("MAX_STEPS", 200_000),
        ("_MAX_RATIO", 100),
        ("_ALWAYS_ALLOWED", 256 * MIB),
        ("MAX_UNPACKED", 16 * 1024 * MIB),
        ("SEARCHED", 16 * MIB),
        ("SEARCHED_IF_NAMED", 256 * MIB),
        ("PEEK_SIZE", 256 * 1024),
    ],
)
def test_a_limit_that_is_too_slow_to_reach_is_as_stated(name, stated):
    modules = [module for module in all_modules() if hasattr(module, name)]
    assert {getattr(module, name) for module in modules} == {stated}


@pytest.fixture
def pauses(monkeypatch):
    """The seconds of each pause before another try, which is not really taken."""
    taken, sleep = [], time.sleep

    def note(seconds):
        caller = sys._getframe(1).f_globals["__name__"]
        (taken.append if caller.startswith("ers_wsc") else sleep)(seconds)

    monkeypatch.setattr(time, "sleep", note)
    return taken


@pytest.mark.parametrize("status", [408, 425, 429, 500, 502, 503, 504])
def test_a_passing_failure_is_tried_three_more_times(pauses, status):
    with Site(FILES) as site:
        site.faults[""] = [status] * 3
        assert len(ers_wsc.open(f"{site.url}/")) == 2
        site.faults[""] = [status] * 4
        with pytest.raises(OSError, match=f"{status}.*tried 4 times"):
            ers_wsc.open(f"{site.url}/")
    assert len(pauses) == 6


@pytest.mark.parametrize("status", [403, 407, 409, 424, 426, 428, 505])
def test_any_other_status_is_reported_at_once(pauses, status):
    with Site(FILES) as site:
        site.faults[""] = [status] * 4
        with pytest.raises(OSError, match=str(status)):
            ers_wsc.open(f"{site.url}/")
    assert not pauses


def test_we_wait_up_to_60_seconds_each_time(pauses):
    with Site(FILES) as site:
        site.faults[""] = [(503, "60")] * 2
        assert len(ers_wsc.open(f"{site.url}/")) == 2
        site.faults[""] = [(503, "61")]
        with pytest.raises(OSError, match="wait 61 s"):
            ers_wsc.open(f"{site.url}/")
    assert pauses == [60, 60]


def test_the_limit_on_leading_blanks_applies_only_to_blanks(monkeypatch):
    monkeypatch.setattr("ers_wsc._sources.files.MAX_LEADING_BLANKS", MIB)
    assert products_in(lzma.compress(b"x" * 3 * MIB + JOINED, preset=0)) == 2
    with pytest.raises(ers_wsc.FormatError, match="first 1 MiB, which are all zeros or blanks"):
        products_in(lzma.compress(bytes(3 * MIB) + JOINED, preset=0))
