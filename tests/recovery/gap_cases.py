"""Describe one copy of a tape and one accident by a few numbers, and salvage that copy."""

import functools
import random
import warnings
from typing import NamedTuple

import ers_wsc
from tests.support import spliced, write
from tools.tapes import copies, framings
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, SyntheticTape

FILLS = {
    "zeros": bytes,
    "junk": lambda size: random.Random(size).randbytes(size),
    "text": lambda size: (b"SOME TEXT " * size)[:size],
}


class Accident(NamedTuple):
    """Bytes are removed, inserted or both, at `offset` from the end of a data file's record."""

    record: int = 0
    """The descriptor is record 0, unless the products are bare."""
    offset: int = 0
    removed: int = 0
    inserted: int = 0
    fill: str = "junk"


class Case(NamedTuple):
    copy: copies.Copy
    count: int
    accident: Accident = Accident()
    descriptor: int = 360
    other_record: int | None = None
    """If this is a number, it seeds the choice of a short record that is added to the file."""


@functools.cache
def _sound_files(count, descriptor, other_record):
    products = orbit_products(count)
    for product in products:
        product.cells["confidence"][:] = 0x0101  # No product ends in bytes that look like padding.
    files = SyntheticTape(products, data_descriptor_length=descriptor).files()
    if other_record is not None:
        files = copies.with_other_record(files, random.Random(other_record))
    return files


def built(case):
    """Return the files of the copy, its products, and the numbers of the intact products."""
    sound = _sound_files(case.count, case.descriptor, case.other_record)
    files, start = case.copy.of(sound), copies.PRODUCT_START
    records = list(framings.records(sound[DATA]))
    winds = [each for each in records[1:] if len(each) == 16_968]
    products = [each[start:] for each in winds]
    if case.copy.is_bare:
        records = winds = products
    record, offset, removed, inserted, fill = case.accident
    place = files[DATA].index(records[record]) + len(records[record]) + offset
    files[DATA] = spliced(files[DATA], max(0, place), removed, FILLS[fill](inserted))
    return files, products, [number for number, each in enumerate(winds) if each in files[DATA]]


def salvaged(folder, files, products):
    """Return the numbers of the salvaged products, and the worst severity that was reported.

    A product that was never on the tape has the number None.
    """
    with warnings.catch_warnings(action="ignore"):
        try:
            tape = ers_wsc.open(write(folder, files), errors="warn")
        except ers_wsc.FormatError:
            return [], "error"
    contents = [product._content for product in tape]
    numbers = [products.index(each) if each in products else None for each in contents]
    return numbers, min((issue.severity for issue in tape.issues), default=None)
