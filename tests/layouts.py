"""Ways to pack, arrange and number a tape, which the comparison with releases uses too."""

import functools
import gzip
import zipfile

import numpy as np

from tests.support import prefixed, tarred, zipped
from tools.tapes.tape_builder import DATA, random_products

UNRELATED = {"README.txt": b"Reel 42\n", "empty": b"", "photo.jpg": bytes(range(256)) * 40}


PACKINGS = {
    "zip": zipped,
    "stored zip": lambda files: zipped(files, zipfile.ZIP_STORED),
    "tar": tarred,
    **{f"tar.{kind}": functools.partial(tarred, compression=kind) for kind in ("gz", "bz2", "xz")},
    "joined gzip": lambda files: gzip.compress(b"".join(files.values())),
    "tar of gzip": lambda files: tarred({name: gzip.compress(c) for name, c in files.items()}),
    "tar.gz in zip": lambda files: zipped({"a/b.tgz": tarred(files, "gz"), **UNRELATED}),
    "subfolder": lambda files: zipped(prefixed("cd1/tape/", files) | UNRELATED),
}


SEVERAL = {
    "subfolders": lambda a, b: prefixed("a/", a) | prefixed("b/", b),
    "one folder": lambda a, b: prefixed("a_", a) | prefixed("b_", b),
    "numbered files": lambda a, b: {
        f"file{n}": c for n, c in enumerate([*a.values(), *b.values()])
    },
    "misleading names": lambda a, b: (
        prefixed("a_", b | {DATA: a[DATA]}) | prefixed("b_", a | {DATA: b[DATA]})
    ),
    "archive": lambda a, b: {"all.tgz": tarred(prefixed("a/", a) | prefixed("b/", b), "gz")},
    "joined tars": lambda a, b: {"all": tarred(prefixed("a/", a)) + tarred(prefixed("b/", b))},
    "joined": lambda a, b: {"all": b"".join([*a.values(), *b.values()])},
    "joined by name": lambda a, b: {"all": b"".join(x[name] for name in a for x in (a, b))},
}


ROW, CELL = np.mgrid[:19, :19]
NUMBERINGS = {
    "all zero": lambda n: 0 * ROW,
    "by row": lambda n: CELL + 1,
    "from zero": lambda n: ROW * 19 + CELL,
    "by column": lambda n: CELL * 19 + ROW + 1,
    "backward": lambda n: 361 - ROW * 19 - CELL,
    "through the tape": lambda n: 361 * (n + 1) + ROW * 19 + CELL,
    "round and round": lambda n: (361 * n + ROW * 19 + CELL) % 1000,
    "to and fro": lambda n: ROW * 19 + np.where(ROW % 2, 19 - CELL, CELL + 1),
}


def renumbered(numbering, count=12):
    products = random_products(count)
    for index, product in enumerate(products):
        product.cells["node_number"] = NUMBERINGS[numbering](index)
    return products
