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
from ers_wsc._issues import FormatError
from ers_wsc._sources.containers.files import as_file
from ers_wsc._sources.errors import NotExaminedError
from ers_wsc._sources.files import PEEK_SIZE, Write
from ers_wsc._sources.signatures import COMPRESSIONS

MAX_DICTIONARY = 256 << 20
_PACKED_CHUNK = 32 << 10
_STRAY_BYTES = 512  # Fewer bytes after the last stream, such as a newline, cannot hold a product.


def decompress(kind: str, stream: Stream, write: Write) -> None:
    if kind == "compress":
        sink = types.SimpleNamespace(write=write, flush=lambda: None)
        try:
            _import_library("ncompress", kind, stream).decompress(as_file(stream), sink)
        except FormatError:
            raise
        except ValueError as error:  # The library's message is only a dump of its state.
            raise ValueError("its Unix compress (.Z) data is corrupt") from error
    elif kind == "zstd":
        module = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
        zstd = _import_library(module, kind, stream)
        window = {zstd.DecompressionParameter.window_log_max: MAX_DICTIONARY.bit_length() - 1}
        try:
            _decompress_streams(kind, lambda: zstd.ZstdDecompressor(options=window), stream, write)
        except zstd.ZstdError as error:
            raise ValueError(error) from error
    else:
        decompressors: dict[str, Callable[[], Any]] = {
            "gzip": functools.partial(zlib.decompressobj, 16 + zlib.MAX_WBITS),
            "bzip2": bz2.BZ2Decompressor,
            "xz": functools.partial(lzma.LZMADecompressor, memlimit=MAX_DICTIONARY),
        }
        _decompress_streams(kind, decompressors[kind], stream, write)


def _import_library(module: str, kind: str, stream: Stream) -> Any:
    try:
        with needs_extra("unpack"):
            return importlib.import_module(module)
    except ImportError as error:
        cause = f"is packed with {kind} and was not examined: {error}"
        raise NotExaminedError.of(stream.name, cause) from error


def _decompress_streams(
    kind: str, new_decompressor: Callable[[], Any], stream: Stream, write: Write
) -> None:
    """Unpack stream after stream. Python's file classes would stop quietly at junk between two."""
    offset = 0
    while offset < stream.size:
        if not re.match(COMPRESSIONS[kind], stream.read(offset, 16)):
            if _is_harmless_tail(stream, offset):
                return
            raise EOFError
        decompressor = new_decompressor()
        while not decompressor.eof:
            # zlib hands back the input that it had no room for. The others keep it themselves.
            data = getattr(decompressor, "unconsumed_tail", b"")
            needs_input = getattr(decompressor, "needs_input", not data)
            if needs_input:
                data = stream.read(offset, _PACKED_CHUNK)
                offset += len(data)
            chunk = decompressor.decompress(data, PEEK_SIZE)
            if needs_input and not (data or chunk or decompressor.eof):
                raise EOFError
            write(chunk)
        offset = stream.skip_fill(offset - len(decompressor.unused_data), stream.size)


def _is_harmless_tail(stream: Stream, offset: int) -> bool:
    """Tell whether the rest is padding or a few stray bytes, and not a broken stream."""
    first, size = stream.read(offset, 1), stream.size - offset
    is_stray = size < _STRAY_BYTES and first != stream.read(0, 1)
    is_padding = size > 1 and stream.skip_fill(offset, stream.size, first) == stream.size
    return is_stray or is_padding
