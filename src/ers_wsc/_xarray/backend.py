"""Provide the engine `ers_wsc` for `xarray.open_dataset`."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr
from xarray.backends import BackendEntrypoint

from ers_wsc._open import Errors, open
from ers_wsc._sources.location import TapeLocation
from ers_wsc._tape import Products, index_of
from ers_wsc._xarray.dataset import to_dataset
from ers_wsc._xarray.guess import could_hold_tape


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
        if isinstance(tape, Products):
            if errors != "raise" or storage_options:
                raise ValueError(
                    "errors and storage_options do not apply to a tape that is already open; "
                    "pass them to ers_wsc.open or ers_wsc.open_archive instead"
                )
        else:
            source = io.BytesIO(tape) if isinstance(tape, bytes | memoryview) else tape
            tape = open(source, errors=errors, storage_options=storage_options)
        if isinstance(drop_variables, str):
            drop_variables = [drop_variables]
        dataset = to_dataset(
            index_of(tape),
            drop_variables=set() if drop_variables is None else set(drop_variables),
            mask_and_scale=mask_and_scale,
            decode_times=decode_times,
            decode_coords=decode_coords,
            decode_timedelta=decode_timedelta,
            use_cftime=use_cftime,
            concat_characters=concat_characters,
        )
        dataset.encoding["source"] = tape.name
        return dataset

    def guess_can_open(self, filename_or_obj: Any) -> bool:
        is_ours = isinstance(filename_or_obj, Products | TapeLocation)
        return is_ours or could_hold_tape(filename_or_obj)
