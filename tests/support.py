"""Expected values, worked out from the specification's table 4.3 alone."""

import io
import os
import re
import shutil
import tarfile
import warnings
import zipfile

import numpy as np
import pytest

import ers_wsc
from tools.tapes.tape_builder import RECORD_LENGTH

# For each variable: the number of stored steps in one physical unit, and the sentinel.
SCALES = {
    "latitude": (1000, None),
    "longitude": (1000, None),
    "sigma0": (10_000_000, -999_999_999),
    "incidence_angle": (10, None),
    "look_angle": (10, None),
    "kp": (1, 255),
    "wind_speed": (5, 255),
    "wind_direction": (0.5, 255),
}
INTEGERS = {"node_number": "i4", "confidence": "u2", "missing_packets": "i4"}
PER_BEAM = {"sigma0", "incidence_angle", "look_angle", "kp", "missing_packets"}
# The warning about extra bytes, with no cause appended after a colon or a semicolon.
EXTRA_BYTES = re.compile(r"bytes are not part of the tape's files[^:;]*$")


class Counting(io.BytesIO):
    count = 0

    def read(self, size=-1):
        data = super().read(size)
        self.count += len(data)
        return data


def may_skip(*tools):
    """Return whether a test may skip because a tool is missing. In CI, the test fails instead."""
    return not os.environ.get("CI") and not all(map(shutil.which, tools))


def needs(*tools):
    return pytest.mark.skipif(may_skip(*tools), reason=f"needs {' and '.join(tools)}")


def stored(products, name):
    shape = (len(products), *([3] if name in PER_BEAM else []), 19, 19)
    return np.array([product.cells[name] for product in products], np.int64).reshape(shape)


def expected(products):
    arrays = {"time": np.array([product.start for product in products], "datetime64[ms]")}
    for name, (divisor, sentinel) in SCALES.items():
        values = stored(products, name)
        arrays[name] = np.where(values == sentinel, np.nan, values / divisor)
    return arrays | {name: stored(products, name).astype(code) for name, code in INTEGERS.items()}


def assert_holds(tape, products):
    arrays, wanted = tape.read(), expected(products)
    assert arrays.keys() == wanted.keys()
    for name in wanted:
        np.testing.assert_array_equal(arrays[name], wanted[name], err_msg=name, strict=True)


def assert_whole(source, products, volume_id="SYNTHETIC01", **options):
    with ers_wsc.open(source, **options) as tape:
        assert_holds(tape, products)
        assert tape.volume.logical_volume_id == tape.null_volume.logical_volume_id == volume_id
        assert [entry.product_id for entry in tape.catalogue] == [p.id for p in products]


def assert_sound(folder, products, num_extra=0):
    """Assert that a tape opens exactly, with no warning except `num_extra` about extra bytes.

    There is one such warning for each range of extra bytes that could have held a product.
    """
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert_whole(folder, products)
    for said in ([warning.message for warning in caught], ers_wsc.validate(folder)):
        assert [bool(EXTRA_BYTES.search(str(each))) for each in said] == [True] * num_extra


def prefixed(prefix, files):
    return {prefix + name: content for name, content in files.items()}


def open_quietly(source, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ers_wsc.TapeWarning)
        return ers_wsc.open(source, **options)


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def at(product, byte=1):
    """Return the offset in the default data file of a record's `byte`, which counts from 1."""
    return (product + 1) * RECORD_LENGTH + byte - 1


def spliced(content, offset, removed, inserted=b""):
    return content[:offset] + bytes(inserted) + content[offset + removed :]


def patched(content, offset, new):
    return spliced(content, offset, len(new), new)


def swab(content):
    return np.frombuffer(content, "u2", len(content) // 2).byteswap().tobytes()


def bare(data):
    """Return the products of a default data file, without their CEOS records."""
    return b"".join(
        data[start + 20 : start + RECORD_LENGTH] for start in range(at(0), len(data), RECORD_LENGTH)
    )


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, compression=""):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()
