"""Test the less common compression formats, and bytes that follow compressed data."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib

import ncompress
import pytest
from backports import zstd

import ers_wsc
from ers_wsc._sources.containers import members
from ers_wsc._sources.signatures import COMPRESSIONS, Signature
from tests.support import (
    assert_sound,
    assert_whole,
    open_quietly,
    patched,
    tarred,
    write,
    zipped,
)
from tools.tapes.tape_builder import (
    DATA,
    LEADER,
)

PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd.compress,
    "compress": ncompress.compress,
}
HEADER = b"A header of some other program.\n" * 4


@pytest.mark.parametrize("pack", [ncompress.compress, zstd.compress])
def test_compress_and_zstd(tmp_path, files, products, pack):
    assert_sound(write(tmp_path / "a", {name: pack(c) for name, c in files.items()}), products)
    assert_whole(tmp_path / "a" / LEADER, products)
    assert_whole(io.BytesIO(pack(tarred(files))), products)
    packed = pack(files[DATA] + b"".join(files.values()))
    with pytest.raises(ers_wsc.FormatError):
        open_quietly(io.BytesIO(packed[: len(packed) // 3]))


@pytest.mark.parametrize("stray", [b"\n", b"\r\n", b"\x1a" * 900, b"-- end --\n"])
def test_stray_bytes_after_compressed_data(files, products, stray):
    assert_whole(io.BytesIO(gzip.compress(b"".join(files.values())) + stray), products)


def test_a_broken_second_stream_is_not_mistaken_for_stray_bytes(files, other_files):
    first, second = (gzip.compress(b"".join(tape.values())) for tape in (files, other_files))
    for rest in (b"??" + second[2:], second[:2]):
        with pytest.raises(ers_wsc.FormatError, match="breaks off"):
            ers_wsc.open(io.BytesIO(first + rest))


def assert_noticed_behind_a_header(packed):
    with pytest.raises(ers_wsc.FormatError, match="embedded compressed data") as raised:
        ers_wsc.open(io.BytesIO(HEADER + packed))
    assert raised.value.issue.offset == len(HEADER)


@pytest.mark.parametrize("kind", COMPRESSIONS)
def test_each_compression_is_noticed_behind_a_header(files, kind):
    assert_noticed_behind_a_header(PACKERS[kind](files[DATA]))


@pytest.mark.parametrize("is_proof", [False, True])
def test_a_compression_added_to_the_table_is_noticed_behind_a_header(monkeypatch, files, is_proof):
    def decompress(kind, stream, write):
        write(zlib.decompressobj().decompress(stream.read(len(b"NEW!"), stream.size)))

    monkeypatch.setitem(COMPRESSIONS, "new", Signature(b"NEW!", is_proof=is_proof))
    monkeypatch.setattr(members, "decompress", decompress)
    assert_noticed_behind_a_header(b"NEW!" + zlib.compress(files[DATA]))


@pytest.mark.parametrize(
    "other",
    [
        gzip.compress(HEADER, mtime=0),
        zstd.compress(HEADER),
        ncompress.compress(HEADER),
        bz2.compress(b""),
        b"\x50\x2a\x4d\x18",
    ],
    ids=["gzip", "zstd", "compress", "empty bzip2", "skipped zstd frame"],
)
def test_other_packed_data_beside_a_tape_gives_no_warning(folder, products, other):
    assert_sound(write(folder, {"other": HEADER + other}), products)


@pytest.mark.parametrize("name", ["memory_dump", "Memory usage limit exceeded"])
def test_the_name_of_a_damaged_member_does_not_change_the_advice(files, name):
    packed = zipped({f"{name}/{DATA}": files[DATA]}, zipfile.ZIP_STORED)
    with pytest.raises(ers_wsc.FormatError, match="Bad CRC") as raised:
        ers_wsc.open(io.BytesIO(patched(packed, 50_000, b"damage")))
    assert ("xz -d" in str(raised.value), "7z x" in str(raised.value)) == (False, True)
