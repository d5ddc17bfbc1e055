"""Sound inputs of every kind, each with the tapes that the builder put into it.

An input need not be one that any release reads, so add to these freely.
"""

import bz2
import contextlib
import gzip
import itertools
import lzma
import random
import zipfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import ncompress
from backports import zstd

from tests.layouts import NUMBERINGS, PACKINGS, SEVERAL, UNRELATED, renumbered
from tests.sources.real_tools import FILE_BY_FILE, WHOLE_TAPE
from tests.support import bare, may_skip, prefixed, write, zipped
from tools.tapes import copies
from tools.tapes.accidents import COPIES
from tools.tapes.framings import FRAMES, IMAGES, framed, image, padded, records
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

COUNTS = (1, 2, 3, 12)
TAPES = {count: SyntheticTape(random_products(count)) for count in COUNTS}
TAPE = TAPES[3]
OTHER = SyntheticTape(random_products(2, seed=1, start=datetime(1993, 4, 2, 6)), "little", "OTHER")
COMPRESSIONS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "compress": ncompress.compress,
    "zstd": zstd.compress,
    "zip": lambda content: zipped({"file": content}),
    "stored zip": lambda content: zipped({"file": content}, zipfile.ZIP_STORED),
}


@dataclass
class Case:
    path: Path
    tapes: list[SyntheticTape]
    given_as: str = "path"
    is_bare: bool = False


class Corpus:
    """Cases by their kind and name, with their files in a folder."""

    def __init__(self, folder):
        self.folder = folder
        self.cases = {}
        self._numbers = itertools.count()

    def new_folder(self):
        return self.folder / str(next(self._numbers))

    def add(self, kind, name, path, tapes, **options):
        assert (kind, name) not in self.cases
        self.cases[kind, name] = Case(path, tapes, **options)

    def add_folder(self, kind, name, files, tapes, **options):
        folder = write(self.new_folder(), files)
        self.add(kind, name, folder, tapes, **options)
        return folder

    def add_file(self, kind, name, content, tapes, **options):
        path = write(self.new_folder(), {"copy": content}) / "copy"
        self.add(kind, name, path, tapes, **options)
        return path


def each_file(change, files):
    return {name: change(content) for name, content in files.items()}


def plain_tapes(corpus):
    descriptors = [(512, 16968), (360, 360), (512, 512), (720, 720), (1660, 16968)]
    for count, order in itertools.product((0, 1, 2, 3, 10, 11, 90), ("big", "little")):
        products = random_products(count)
        for lengths in descriptors:
            tape = SyntheticTape(products, order, "REEL 7", *lengths)
            name = f"{count} products, {order}-endian, descriptors of {lengths}"
            corpus.add_folder("plain", name, tape.files(), [tape])


def ways_to_name_a_tape(corpus):
    files = TAPE.files()
    layouts = {
        "usual names": files,
        "lower case": {name.lower(): content for name, content in files.items()},
        "numbers": dict(zip("4321", files.values(), strict=True)),
        "odd names": dict(zip(["z.dat", "é.zip", "a b.gz", "[1]"], files.values(), strict=True)),
        "in subfolders": prefixed("cd 1/tape/", files),
    }
    for layout, contents in layouts.items():
        folder = write(corpus.new_folder(), contents)
        for name, form in itertools.product([".", *contents], ("path", "text", "relative", "URL")):
            corpus.add("names", f"{layout}, {name} as {form}", folder / name, [TAPE], given_as=form)

    folder = write(corpus.new_folder(), prefixed("tape/", files))
    (folder / "link").symlink_to("tape")
    corpus.add("names", "a link to the folder", folder / "link", [TAPE])
    (folder / "links").mkdir()
    for name in files:
        (folder / "links" / name).symlink_to(folder / "tape" / name)
    corpus.add("names", "links to the files", folder / "links", [TAPE])


def joined_files(corpus):
    files = TAPE.files()
    for order in itertools.permutations(files):
        content = b"".join(files[name] for name in order)
        corpus.add_file("joined", " ".join(order), content, [TAPE])
    for count, tape in TAPES.items():
        corpus.add_file("joined", f"{count} products", b"".join(tape.files().values()), [tape])


def bare_products(corpus):
    for count, order in itertools.product(COUNTS, ("big", "little")):
        tape = SyntheticTape(TAPES[count].products, order)
        content = bare(tape.files()[DATA])
        products = [record[20:] for record in records(tape.files()[DATA])][1:]
        contents = {
            "alone": content,
            "with zeros after": content + bytes(12),
            "with blanks after": content + b" " * 20_000,
            "with a header": b"H" * 800 + content,
            "from Fortran": b"".join(FRAMES["Fortran 4 big"](each, 0) for each in products),
            "in gzip": gzip.compress(content),
        }
        for name, copy in contents.items():
            corpus.add_file("bare", f"{count} {order}-endian {name}", copy, [tape], is_bare=True)


def framed_copies(corpus):
    for count, tape in TAPES.items():
        files = tape.files()
        for name, frame in FRAMES.items():
            copy = {file: framed(content, frame) for file, content in files.items()}
            corpus.add_folder("framed", f"{name}, {count} products", copy, [tape])
            joined = b"".join(copy.values())
            corpus.add_file("framed", f"{name}, {count} products, joined", joined, [tape])
        for name, make in IMAGES.items():
            corpus.add_file("images", f"{name}, {count} products", make(files), [tape])


def blocked_copies(corpus):
    rng, swath = random.Random(0), orbit_products(420)
    for number in range(300):
        copy, count = copies.random_copy(rng), copies.random_count(rng)
        length = copies.random_descriptor_length(rng)
        tape = SyntheticTape(swath[:count], data_descriptor_length=length)
        name = f"{number}: {count} products, a descriptor of {length}, {copy}"
        corpus.add_folder("blocked", name, copy.of(tape.files()), [tape], is_bare=copy.is_bare)
        if count <= 40 and not copy.is_bare:
            files = copy.of(copies.with_other_record(tape.files(), random.Random(number)))
            corpus.add_folder("blocked", f"{name}, with another record", files, [tape])
    for copy, count in itertools.product(copies.COMMON.values(), (1, 2, 3, 4, 5, 400, 401)):
        tape = SyntheticTape(swath[:count], data_descriptor_length=512)
        corpus.add_folder("blocked", f"{count} products, {copy}", copy.of(tape.files()), [tape])


def copies_framed_twice(corpus):
    """A few products show least of their framing, and less still beside another kind of record."""
    rng = random.Random(0)
    for number in range(1200):
        copy, count = copies.framed_twice(rng), rng.randint(1, 5)
        tape = SyntheticTape(TAPES[12].products[:count], data_descriptor_length=360)
        files = copies.with_other_record(tape.files(), rng) if number % 3 == 0 else tape.files()
        with contextlib.suppress(OverflowError):  # Some words are too short for a long block.
            name = f"{number}: {count} products, {copy}"
            corpus.add_folder("framed twice", name, copy.of(files), [tape], is_bare=copy.is_bare)


def last_cells_like_fill(corpus):
    for (name, copy), count in itertools.product(COPIES.items(), (1, 3)):
        products = random_products(count)
        for cells in (product.cells for product in products):
            for values in cells.values():
                if values.ndim == 3:
                    values[2, -1, -1] = 0
            for field in ("wind_speed", "wind_direction", "confidence"):
                cells[field][-1, -1] = 0
        tape = SyntheticTape(products)
        label, is_bare = f"{name}, {count} products", name.startswith("bare")
        corpus.add_folder("last cells", label, copy(tape.files()), [tape], is_bare=is_bare)


def padded_files(corpus):
    files = TAPE.files()
    for fill in (b"\0", b" ", b"\x1a"):
        contents = {}
        for length in (1, 11, 12, 500, 16968, 40_000):
            contents[f"{length} of {fill}"] = {n: c + fill * length for n, c in files.items()}
        for block in (512, 2048, 32768):
            contents[f"{fill} to {block}"] = {n: padded(c, block, fill) for n, c in files.items()}
        for name, copy in contents.items():
            corpus.add_folder("padded", name, copy, [TAPE])
            corpus.add_file("padded", f"{name}, joined", b"".join(copy.values()), [TAPE])


def other_node_numbers(corpus):
    for numbering, count, order in itertools.product(NUMBERINGS, (1, 2, 12), ("big", "little")):
        tape = SyntheticTape(renumbered(numbering, count), order)
        name = f"{numbering}, {count} products, {order}-endian"
        corpus.add_folder("node numbers", name, tape.files(), [tape])


def containers(corpus):
    files = TAPE.files()
    contents = {name: pack(files) for name, pack in PACKINGS.items()}
    contents["no container"] = b"".join(files.values())
    for name, content in contents.items():
        path = corpus.add_file("containers", name, content, [TAPE])
        corpus.add("containers", f"{name}, by its folder", path.parent, [TAPE])
        corpus.add("containers", f"{name}, as URL", path, [TAPE], given_as="URL")
        for form in ("open file", "BytesIO", "pipe"):
            corpus.add("file objects", f"{name}, as {form}", path, [TAPE], given_as=form)
    for name, pack in COMPRESSIONS.items():
        packed = each_file(pack, files)
        folder = corpus.add_folder("containers", f"each file in {name}", packed, [TAPE])
        corpus.add("containers", f"each file in {name}, by one", folder / DATA, [TAPE])
        corpus.add_file("containers", f"an image in {name}", pack(image(files)), [TAPE])


def real_tools(corpus):
    tape = TAPES[12].write(corpus.new_folder() / "tape")
    for name, packing in WHOLE_TAPE.items():
        if not may_skip(*packing.tools):
            [path] = packing.run(tape, corpus.new_folder()).iterdir()
            corpus.add("real tools", name, path, [TAPES[12]])
    for name, packing in FILE_BY_FILE.items():
        if not may_skip(*packing.tools):
            folder = packing.run(tape, corpus.new_folder())
            corpus.add("real tools", f"{name}, file by file", folder, [TAPES[12]])


def unrelated_files(corpus):
    others = {
        **{name: {name: content} for name, content in UNRELATED.items()},
        "a subfolder": prefixed("notes/", UNRELATED),
        "a zip": {"notes.zip": zipped(UNRELATED)},
        "a gzip": {"notes.gz": gzip.compress(b"Reel 42\n" * 99)},
        "checksums": {"MD5SUMS": b"d41d8cd98f00b204e9800998ecf8427e  DAT_01.001\n"},
        "files of macOS": {".DS_Store": b"\0\0\0\1Bud1" + bytes(6000), f"._{DATA}": b"\0\5\26\7"},
    }
    for name, unrelated in others.items():
        files = TAPE.files() | unrelated
        folder = corpus.add_folder("unrelated files", name, files, [TAPE])
        corpus.add("unrelated files", f"{name}, by the data file", folder / DATA, [TAPE])
        corpus.add_file("unrelated files", f"{name}, zipped", zipped(files), [TAPE])


def several_tapes(corpus):
    first, second = TAPE.files(), OTHER.files()
    layouts = {name: arrange(first, second) for name, arrange in SEVERAL.items()}
    layouts["two zips"] = {"a.zip": zipped(first), "b.zip": zipped(second)}
    layouts["joined zips"] = {"all": zipped(prefixed("a/", first)) + zipped(prefixed("b/", second))}
    layouts["one image"] = {"all": image(first) + image(second)}
    for name, files in layouts.items():
        corpus.add_folder("several tapes", name, files, [TAPE, OTHER])
    folder = write(corpus.new_folder(), layouts["one folder"])
    for name in first:
        corpus.add("several tapes", f"the first by {name}", folder / f"a_{name}", [TAPE])
        corpus.add("several tapes", f"the second by {name}", folder / f"b_{name}", [OTHER])


def build(folder):
    corpus = Corpus(folder)
    for add_cases in (
        plain_tapes,
        ways_to_name_a_tape,
        joined_files,
        bare_products,
        framed_copies,
        blocked_copies,
        copies_framed_twice,
        last_cells_like_fill,
        padded_files,
        other_node_numbers,
        containers,
        real_tools,
        unrelated_files,
        several_tapes,
    ):
        add_cases(corpus)
    return corpus.cases
