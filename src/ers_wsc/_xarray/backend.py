"""The engine `ers_wsc` for `xarray.open_dataset`."""

import contextlib
import io
import os
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import xarray as xr
from xarray.backends import BackendEntrypoint

from ers_wsc._find.peek import holds_tape
from ers_wsc._find.search import TapeLocation
from ers_wsc._model.opening import Errors, open
from ers_wsc._model.tape import Tape
from ers_wsc._unpack.blobs import HEAD_SIZE
from ers_wsc._unpack.inputs import is_url, resolve
from ers_wsc._xarray.dataset import to_dataset

_GUESSED_FILES = 64


class Backend(BackendEntrypoint):
    description = "Open ERS wind scatterometer tapes (WSC.FDC, CEOS CCT format)"

    def open_dataset(
        self,
        filename_or_obj: Any,
        *,
        drop_variables: str | Iterable[str] | None = None,
        mask_and_scale: bool | Mapping[str, bool] = True,
        decode_times: Any = True,
        decode_coords: Any = True,
        decode_timedelta: Any = False,
        use_cftime: bool | None = None,
        concat_characters: bool = True,
        errors: Errors = "raise",
        storage_options: Mapping[str, Any] | None = None,
    ) -> xr.Dataset:
        tape = filename_or_obj
        if isinstance(tape, Tape):
            if errors != "raise" or storage_options:
                raise ValueError("errors and storage_options do not apply to a tape that is open")
        else:
            source = io.BytesIO(tape) if isinstance(tape, bytes | memoryview) else tape
            tape = open(source, errors=errors, storage_options=storage_options)
        return to_dataset(
            tape,
            drop_variables={drop_variables}
            if isinstance(drop_variables, str)
            else set(drop_variables or ()),
            mask_and_scale=mask_and_scale,
            decode_times=decode_times,
            decode_coords=decode_coords,
            decode_timedelta=decode_timedelta,
            use_cftime=use_cftime,
            concat_characters=concat_characters,
        )

    def guess_can_open(self, filename_or_obj: Any) -> bool:
        """Looks at the first bytes only, and never at the network."""
        if isinstance(filename_or_obj, Tape | TapeLocation):
            return True
        if isinstance(filename_or_obj, bytes | memoryview):
            return _guess(io.BytesIO(filename_or_obj[:HEAD_SIZE]))
        if not isinstance(filename_or_obj, str | os.PathLike):
            with contextlib.suppress(Exception):  # not a file, or one that cannot go back
                position = filename_or_obj.tell()
                filename_or_obj.seek(0)
                head = filename_or_obj.read(HEAD_SIZE)
                is_tape = _guess(filename_or_obj if head.startswith(b"PK") else io.BytesIO(head))
                filename_or_obj.seek(position)
                return is_tape
            return False
        with contextlib.suppress(OSError, ValueError):
            path = os.path.expanduser(filename_or_obj)
            if os.path.isdir(path):
                with os.scandir(path) as entries:
                    return any(
                        e.is_file() and _guess(e.path) for e in islice(entries, _GUESSED_FILES)
                    )
            return not is_url(path) and os.path.isfile(path) and _guess(path)
        return False


def _guess(source: Any) -> bool:
    try:
        return holds_tape(resolve(source, None).blobs[0])
    except Exception:  # xarray asks about everyone's files, so nothing may escape
        return False
