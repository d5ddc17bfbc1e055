"""Step 5: from found tapes to `Product`, `Tape` and `Archive`.

The layers above import from this module alone. They read a tape or an archive through its `Stack`.
"""

from ers_wsc._decode.columns import (
    BEAMS,
    CELL_COLUMNS,
    GRID,
    Array,
    Rows,
    offset_of,
    span,
    stored_dtype,
    text_values,
    view,
)
from ers_wsc._decode.headers import letters
from ers_wsc._find.parts import pointed_role
from ers_wsc._find.peek import could_hold_tape
from ers_wsc._find.search import Searcher, TapeLocation, whereabouts
from ers_wsc._model.derived import flat_beams, station_names, volume_ids, wind_components
from ers_wsc._model.index.contents import NO_ENTRY, Contents
from ers_wsc._model.index.load import load
from ers_wsc._model.inputs import Inputs, Sources
from ers_wsc._model.opening import Errors, find_tapes, open
from ers_wsc._model.product import Product
from ers_wsc._model.products import Products, stack_of
from ers_wsc._model.selection import Box, Period
from ers_wsc._model.stack import Stack
from ers_wsc._model.tape import Tape
from ers_wsc._unpack.inputs import Source
from ers_wsc._walk.records import (
    BARE,
    CATALOGUE_SIZE,
    CEOS,
    KNOWN_KINDS,
    PRODUCT_SIZE,
    SLOTS_PER_RECORD,
    Kind,
    is_little_endian,
)
from ers_wsc._walk.sections import Role, Run, Section

__all__ = [
    "BARE",
    "BEAMS",
    "CATALOGUE_SIZE",
    "CELL_COLUMNS",
    "CEOS",
    "GRID",
    "KNOWN_KINDS",
    "NO_ENTRY",
    "PRODUCT_SIZE",
    "SLOTS_PER_RECORD",
    "Array",
    "Box",
    "Contents",
    "Errors",
    "Inputs",
    "Kind",
    "Period",
    "Product",
    "Products",
    "Role",
    "Rows",
    "Run",
    "Searcher",
    "Section",
    "Source",
    "Sources",
    "Stack",
    "Tape",
    "TapeLocation",
    "could_hold_tape",
    "find_tapes",
    "flat_beams",
    "is_little_endian",
    "letters",
    "load",
    "offset_of",
    "open",
    "pointed_role",
    "span",
    "stack_of",
    "station_names",
    "stored_dtype",
    "text_values",
    "view",
    "volume_ids",
    "whereabouts",
    "wind_components",
]
