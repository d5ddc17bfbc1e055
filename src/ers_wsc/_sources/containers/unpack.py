"""Read the stored or compressed files within a container, using a bounded amount of memory."""

import bz2
import functools
import importlib
import io
import lzma
import os
import sys
import types
import zlib
from collections.abc import Callable
from typing import IO, Any, cast

from ers_wsc._extras import needs_extra
from ers_wsc._files import Stream
from ers_wsc._issues import FormatError
from ers_wsc._sources.files import (
    MAX_UNPACKED,
    PEEK_SIZE,
    ByteSource,
    EarlyStop,
    NotExaminedError,
    Place,
    SequentialSource,
    Write,
    unpacking,
)
from ers_wsc._sources.signatures import COMPRESSIONS, SIGNATURE_SIZE

MAX_DICTIONARY = 256 << 20
_PACKED_CHUNK = 32 << 10
# Fewer bytes than this after the last stream, such as a newline, cannot hold a product.
_STRAY_BYTES = 512


class StoredSource(ByteSource):
    """Reads a member that its archive stores uncompressed."""

    def __init__(self, place: Place, parent: ByteSource, start: int, size: int) -> None:
        super().__init__(place)
        self.parent, self.start, self.size = parent, start, size

    def open(self) -> Stream:
        return part_of(self.parent.open(), self.name, self.start, self.size)

    def keep(self) -> Stream:
        self.parent.keep()
        return self.open()


class CompressedSource(SequentialSource):
    """Reads the bytes of `parent` through `unpack`."""

    def __init__(
        self,
        place: Place,
        parent: ByteSource,
        unpack: Callable[[Stream, Write], None],
        limit: int = MAX_UNPACKED,
    ) -> None:
        super().__init__(place, limit)
        self.parent, self.unpack = parent, unpack

    def copy_to(self, write: Write, *, may_stop_early: bool) -> None:
        packed = self.parent.open()
        stamp = packed.stamp()
        with unpacking(self.name):
            self.unpack(packed, write)
        packed.require_unchanged(stamp)

    def _copy(self, early_stop: EarlyStop | None) -> Stream:
        packed = self.parent.open()
        stream = super()._copy(early_stop)
        if packed.handle.is_temporary:
            stream.parent = packed
        return stream


def part_of(stream: Stream, name: str, start: int, size: int) -> Stream:
    """Return part of `stream` as a new stream, marked as cut if it extends past the end."""
    part = Stream(name, stream.handle, stream.start + start, max(0, min(size, stream.size - start)))
    part.is_cut, part.parent = part.size < size, stream
    return part


def as_file(stream: Stream, position: int = 0) -> IO[bytes]:
    """Wrap `stream` in a file object for the archive readers, with its own read position."""
    return cast(IO[bytes], _StreamReader(stream, position))


class _StreamReader(io.RawIOBase):
    def __init__(self, stream: Stream, position: int) -> None:
        self._stream, self._position = stream, position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._stream.size}
        position = origins[whence] + offset
        if position < 0:
            raise OSError("seek before the start of the file")
        self._position = position
        return position

    def read(self, size: int = -1) -> Any:
        # With readinto, the base class would allocate whatever size an archive claims.
        data = self._stream.read(self._position, self._stream.size if size < 0 else size)
        self._position += len(data)
        return data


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
        cause = f"is packed with {kind}, so it was not examined: {error}"
        raise NotExaminedError.of(stream.name, cause) from error


def _decompress_streams(
    kind: str, new_decompressor: Callable[[], Any], stream: Stream, write: Write
) -> None:
    """Decompress consecutive streams.

    Python's file classes are not used, because they stop silently at junk between two streams.
    """
    offset = 0
    while offset < stream.size:
        if not COMPRESSIONS[kind].begins(stream.read(offset, SIGNATURE_SIZE)):
            if _is_harmless_tail(stream, offset):
                return
            raise EOFError
        decompressor = new_decompressor()
        while not decompressor.eof:
            # zlib returns the input that it has not consumed. The other libraries buffer it.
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
    """Return whether the remaining bytes are padding or stray bytes, not a broken stream."""
    first, size = stream.read(offset, 1), stream.size - offset
    is_stray = size < _STRAY_BYTES and first != stream.read(0, 1)
    is_padding = size > 1 and stream.skip_fill(offset, stream.size, first) == stream.size
    return is_stray or is_padding
