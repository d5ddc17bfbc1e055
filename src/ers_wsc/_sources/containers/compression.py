"""Undo the compression of one file, in bounded memory."""

import bz2
import functools
import importlib
import lzma
import re
import sys
import types
import zlib
from collections.abc import Callable
from typing import Any

from ers_wsc._extras import needs_extra
from ers_wsc._files import Stream
from ers_wsc._issues import FormatError, NotExaminedError
from ers_wsc._sources.files import HEAD_SIZE, Write

MAX_DICTIONARY = 256 << 20
_PACKED_CHUNK = 32 << 10
_STRAY_BYTES = 512  # after the last stream, such as a newline: too few to have held a product

SIGNATURES = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "compress": rb"\x1f\x9d[\x09-\x10\x89-\x90]",
}


def decompress(kind: str, stream: Stream, write: Write) -> None:
    if kind == "compress":
        sink = types.SimpleNamespace(write=write, flush=lambda: None)
        try:
            _library("ncompress", kind, stream).decompress(stream.file(), sink)
        except FormatError:
            raise
        except ValueError as error:  # its message is a dump of its state
            raise ValueError("its Unix compress (.Z) data is corrupt") from error
    elif kind == "zstd":
        module = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
        zstd = _library(module, kind, stream)
        window = {zstd.DecompressionParameter.window_log_max: MAX_DICTIONARY.bit_length() - 1}
        try:
            _each_stream(kind, lambda: zstd.ZstdDecompressor(options=window), stream, write)
        except zstd.ZstdError as error:
            raise ValueError(error) from error
    else:
        decompressors: dict[str, Callable[[], Any]] = {
            "gzip": functools.partial(zlib.decompressobj, 16 + zlib.MAX_WBITS),
            "bzip2": bz2.BZ2Decompressor,
            "xz": functools.partial(lzma.LZMADecompressor, memlimit=MAX_DICTIONARY),
        }
        _each_stream(kind, decompressors[kind], stream, write)


def _library(module: str, kind: str, stream: Stream) -> Any:
    try:
        with needs_extra("unpack"):
            return importlib.import_module(module)
    except ImportError as error:
        cause = f"is packed with {kind} and was not examined: {error}"
        raise NotExaminedError.of(stream.name, cause) from error


def _each_stream(kind: str, new: Callable[[], Any], stream: Stream, write: Write) -> None:
    """The standard file classes would stop quietly at padding or junk between two."""
    offset = 0
    while offset < stream.size:
        start = stream.read(offset, 16)
        if not re.match(SIGNATURES[kind], start):
            is_stray = stream.size - offset < _STRAY_BYTES and start[0] != stream.read(0, 1)[0]
            if (
                is_stray
                or stream.skip_fill(offset, stream.size, start[:1]) == stream.size > offset + 1
            ):
                return
            raise EOFError
        decompressor = new()
        while not decompressor.eof:
            data = getattr(decompressor, "unconsumed_tail", b"")  # zlib's way to ask for more room
            needs_input = getattr(decompressor, "needs_input", not data)
            if needs_input:
                data = stream.read(offset, _PACKED_CHUNK)
                offset += len(data)
            chunk = decompressor.decompress(data, HEAD_SIZE)
            if needs_input and not (data or chunk or decompressor.eof):
                raise EOFError
            write(chunk)
        offset = stream.skip_fill(offset - len(decompressor.unused_data), stream.size)
