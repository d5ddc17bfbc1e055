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
    text_field,
    text_values,
    view,
)
from ers_wsc._decode.headers import letters
from ers_wsc._find.outcomes import File, Outcome, each_once, issue_of
from ers_wsc._find.parts import pointed_role
from ers_wsc._find.peek import could_hold_tape
from ers_wsc._find.search import (
    Searcher,
    TapeLocation,
    distinct_findings,
    distinct_tapes,
    whereabouts,
)
from ers_wsc._model.archive import Archive
from ers_wsc._model.derived import (
    ROW_INTERVAL,
    ambiguity_removal,
    ascending,
    flat_beams,
    listed,
    num_beams,
    product_ids,
    row_times,
    station_names,
    volume_ids,
    wind_components,
    wrapped,
)
from ers_wsc._model.figures import CORNERS, POSITION_TOLERANCE, SPEED_TOLERANCES, entry_figures
from ers_wsc._model.index.contents import NO_ENTRY, Contents
from ers_wsc._model.index.load import load
from ers_wsc._model.inputs import Inputs, Sources, open_archive
from ers_wsc._model.opening import Errors, find_tapes, open
from ers_wsc._model.periods import During, Period
from ers_wsc._model.product import Product, content_of
from ers_wsc._model.products import Products, stack_of
from ers_wsc._model.repeats import RepeatCounter
from ers_wsc._model.selection import Box, BoxTest, Selection
from ers_wsc._model.stack import Stack, variable_names
from ers_wsc._model.table import TABLE_COLUMNS, table_columns, table_names
from ers_wsc._model.tape import Tape
from ers_wsc._unpack.inputs import Source
from ers_wsc._unpack.urls import scrubbed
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
    "CORNERS",
    "GRID",
    "KNOWN_KINDS",
    "NO_ENTRY",
    "POSITION_TOLERANCE",
    "PRODUCT_SIZE",
    "ROW_INTERVAL",
    "SLOTS_PER_RECORD",
    "SPEED_TOLERANCES",
    "TABLE_COLUMNS",
    "Archive",
    "Array",
    "Box",
    "BoxTest",
    "Contents",
    "During",
    "Errors",
    "File",
    "Inputs",
    "Kind",
    "Outcome",
    "Period",
    "Product",
    "Products",
    "RepeatCounter",
    "Role",
    "Rows",
    "Run",
    "Searcher",
    "Section",
    "Selection",
    "Source",
    "Sources",
    "Stack",
    "Tape",
    "TapeLocation",
    "ambiguity_removal",
    "ascending",
    "content_of",
    "could_hold_tape",
    "distinct_findings",
    "distinct_tapes",
    "each_once",
    "entry_figures",
    "find_tapes",
    "flat_beams",
    "is_little_endian",
    "issue_of",
    "letters",
    "listed",
    "load",
    "num_beams",
    "offset_of",
    "open",
    "open_archive",
    "pointed_role",
    "product_ids",
    "row_times",
    "scrubbed",
    "span",
    "stack_of",
    "station_names",
    "stored_dtype",
    "table_columns",
    "table_names",
    "text_field",
    "text_values",
    "variable_names",
    "view",
    "volume_ids",
    "whereabouts",
    "wind_components",
    "wrapped",
]
