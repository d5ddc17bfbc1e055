"""The rarer compressions, and bytes that follow compressed data."""

import gzip
import io

import ncompress
import pytest
from backports import zstd

import ers_wsc
from tests.support import (
    assert_sound,
    assert_whole,
    open_quietly,
    tarred,
    write,
)
from tools.tapes.tape_builder import (
    DATA,
    LEADER,
)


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


def test_a_broken_second_stream_is_no_stray_bytes(files, other_files):
    first, second = (gzip.compress(b"".join(tape.values())) for tape in (files, other_files))
    for rest in (b"??" + second[2:], second[:2]):
        with pytest.raises(ers_wsc.FormatError, match="breaks off"):
            ers_wsc.open(io.BytesIO(first + rest))
