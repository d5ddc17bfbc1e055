"""`ers-wsc dump` prints every header field, or one product with its cells."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from ers_wsc._catalogue import SLOTS_PER_RECORD
from ers_wsc._cli.options import add_inputs, add_json, add_reading, reading_options
from ers_wsc._cli.render import print_fields, print_json
from ers_wsc._fields import CELL_COLUMNS, GRID
from ers_wsc._inputs.loop import Inputs
from ers_wsc._product import Product
from ers_wsc._tape import Tape, index_of
from ers_wsc._variables.derived import flat_beams

SUMMARY = "print every header field, or one product with its cells"


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser, "TAPE")
    parser.add_argument(
        "--product",
        type=int,
        metavar="N",
        help="print only product N and its cells; 0 is the first product and -1 is the last",
    )
    add_json(parser)
    add_reading(parser)


def run(arguments: Namespace) -> int:
    inputs = Inputs(arguments.inputs, allow_unreadable=True, **reading_options(arguments))
    tapes = (tape for tape in inputs if isinstance(tape, Tape))
    number = arguments.product
    documents = (_headers(tape) if number is None else _one_product(tape, number) for tape in tapes)
    if arguments.json:
        print_json({"tapes": list(documents)})
        return 0
    for document in documents:
        cells = document.pop("cells", None)
        print_fields(document)
        if cells:
            _print_cells(cells)
    return 0


def _headers(tape: Tape) -> dict[str, Any]:
    return {
        "name": tape.name,
        "volume": tape.volume,
        "file_pointers": tape.file_pointers,
        "leader_descriptor": tape.leader_descriptor,
        "catalogue_records": _without_unused_entries(tape),
        "data_descriptor": tape.data_descriptor,
        "products": [_product_headers(product) for product in tape],
        "null_volume": tape.null_volume,
    }


def _without_unused_entries(tape: Tape) -> list[Any]:
    catalogue = index_of(tape).tapes[0].catalogue
    if catalogue is None:
        return []
    used = catalogue.is_used.reshape(-1, SLOTS_PER_RECORD)
    return [
        replace(record, entries=tuple(compress(record.entries, flags)))
        for record, flags in zip(tape.catalogue_records, used, strict=True)
    ]


def _product_headers(product: Product) -> dict[str, Any]:
    return {"station": product.station, "mph": product.mph, "sph": product.sph}


def _one_product(tape: Tape, number: int) -> dict[str, Any]:
    try:
        product = tape[number]
    except IndexError as error:
        raise ValueError(f"{tape.name}: {error}; products are numbered from 0") from None
    return {
        "name": tape.name,
        **_product_headers(product),
        "catalogue_entry": product.catalogue_entry,
        "cells": {name: getattr(product, name) for name in CELL_COLUMNS},
    }


def _print_cells(cells: dict[str, Any]) -> None:
    row, cell = np.indices(GRID)
    columns = []
    for name, values in {"row": row, "cell": cell, **flat_beams(cells)}.items():
        texts = [name, *(str(value).replace("nan", "-") for value in values.ravel().tolist())]
        width = max(map(len, texts))
        columns.append([text.rjust(width) for text in texts])
    print()
    for line in zip(*columns, strict=True):
        print(*line)
