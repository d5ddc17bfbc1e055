"""Fuzz the walk, which finds the records in a file, with atheris.

Usage: python -m tools.measure.fuzz SECONDS

Inputs that cause a failure are saved in build/fuzz/. An input is a short recipe that selects one
of many copies of a small tape, and a few edits to that copy. Mutating whole tapes would spend
nearly all runs on cells, which the walk never reads.
"""

import bz2
import gzip
import io
import itertools
import lzma
import shutil
import sys
import tempfile
import warnings
import zlib
from pathlib import Path

import atheris
import ncompress

from tools import ROOT
from tools.tapes import copies, framings
from tools.tapes.tape_builder import DATA, RECORD_LENGTH, SyntheticTape, random_products

with atheris.instrument_imports(include=["ers_wsc._sources", "ers_wsc._walk", "ers_wsc._recovery"]):
    import ers_wsc
    from ers_wsc._files import Stream
    from ers_wsc._issues import Hole
    from ers_wsc._recovery.scan import detect_form
    from ers_wsc._recovery.walk import recover

WHOLE_READER_EVERY = 16
"""Only one input in this many tests `open`, `read` and `validate`. The walk is much faster."""
TAPE = SyntheticTape(random_products(3), data_descriptor_length=360)
FILES = TAPE.files()
PRODUCTS = [record[20:] for record in list(framings.records(FILES[DATA]))[1:]]


def plain_copies() -> list[bytes]:
    frames = framings.FRAMES.values()
    return [
        b"".join(FILES.values()),
        b"".join(PRODUCTS),
        *(image(FILES) for image in framings.IMAGES.values()),
        *(
            b"".join(framings.framed(content, frame) for content in FILES.values())
            for frame in frames
        ),
        *(b"".join(copy.of(FILES).values()) for copy in copies.COMMON.values()),
        *(b"".join(frame(product, 0) for product in PRODUCTS) for frame in list(frames)[:3]),
    ]


def packed_copies() -> list[bytes]:
    packers = (gzip.compress, bz2.compress, lzma.compress, ncompress.compress)
    packed = [pack(FILES[DATA][: 360 + RECORD_LENGTH]) for pack in packers]
    with tempfile.TemporaryDirectory() as folder:
        tape = TAPE.write(Path(folder, "tape"))
        for kind in ("zip", "tar"):
            packed.append(Path(shutil.make_archive(f"{folder}/all", kind, tape)).read_bytes())
    return packed


def landmarks(content: bytes) -> list[int]:
    """Return the offsets where records start and end, because edits there reveal the most bugs."""
    found = [(content.find(r), len(r)) for c in FILES.values() for r in framings.records(c)]
    found += [(content.find(product), len(product)) for product in PRODUCTS]
    edges = {edge for start, size in found if start >= 0 for edge in (start, start + size)}
    return sorted(edges | {0, len(content) - 200, len(content)})


PLAIN, PACKED = (
    [(c, landmarks(c)) for c in contents] for contents in (plain_copies(), packed_copies())
)


def edited(content: bytes, marks: list[int], recipe: atheris.FuzzedDataProvider) -> bytes:
    number = recipe.ConsumeIntInRange
    for _ in range(number(1, 4)):
        start = max(0, marks[number(0, len(marks) - 1)] + number(-128, 127) * 4 ** number(0, 3))
        size = number(0, 255) * 4 ** number(0, 4)
        new = recipe.ConsumeBytes(number(0, 24))
        elsewhere = marks[number(0, len(marks) - 1)]
        inserted, removed = [
            (new, len(new)),
            (new, size),
            (bytes(size), size),
            (new[:1] * size, 0),
            (content[elsewhere : elsewhere + size], 0),
            (b"", len(content)),
        ][number(0, 5)]
        content = content[:start] + inserted + content[start + removed :]
    return content


def check_walk(content: bytes) -> None:
    """Check that the records are in order in the stream, and no whole product is silently lost."""
    stream = Stream.of_bytes("input", content)
    if not (form := detect_form(stream)):
        return
    files = recover(stream, form).files
    starts = [start for file in files for winds in file.winds for start in winds.offsets.tolist()]
    for start, following in itertools.pairwise([*starts, len(content)]):
        assert start + len(PRODUCTS[0]) <= following
    holes = [each for file in files for each in file.issues if isinstance(each, Hole)]
    if files and not holes and not any(file.damage for file in files):
        # An edit may have put a second copy of a product among stray bytes.
        for product in PRODUCTS:
            assert product not in content or any(content.startswith(product, at) for at in starts)


def check_reader(content: bytes) -> None:
    """Check that the reader either returns a result or raises a FormatError."""
    findings = ers_wsc.validate(io.BytesIO(content))
    has_error = any(finding.severity == "error" for finding in findings)
    try:
        tape = ers_wsc.open(io.BytesIO(content), errors="warn")
    except ers_wsc.FormatError:
        assert has_error or len(ers_wsc.find_tapes(io.BytesIO(content))) > 1
        return
    assert len(tape.read()["time"]) == len(tape)
    _ = tape.volume, tape.file_pointers, tape.leader_descriptor, tape.data_descriptor


def exercise(data: bytes) -> None:
    recipe = atheris.FuzzedDataProvider(data)
    is_whole_reader = zlib.crc32(data) % WHOLE_READER_EVERY == 0
    contents = PLAIN + PACKED * 3 if is_whole_reader else PLAIN
    content = edited(*contents[recipe.ConsumeIntInRange(0, 255) % len(contents)], recipe)
    (check_reader if is_whole_reader else check_walk)(content)


def main() -> None:
    corpus = ROOT / "build" / "fuzz" / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", ers_wsc.TapeWarning)
    options = [f"-max_total_time={sys.argv[1]}", "-timeout=20", "-max_len=160", "-len_control=0"]
    options.append("-rss_limit_mb=8192")  # The instrumented process grows by 5 kB per run.
    atheris.Setup(
        [sys.argv[0], str(corpus), f"-artifact_prefix={corpus.parent}/", *options], exercise
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
