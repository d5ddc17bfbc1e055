"""Tapes that were written independently of this project, if they are beside the checkout."""

import json
from datetime import UTC, datetime

import ncompress
import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc._headers import typed
from ers_wsc_generated import headers
from ers_wsc_generated.ceos_file_descriptor import CeosFileDescriptor
from ers_wsc_generated.ers_wsc_null_volume import ErsWscNullVolume
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory
from tests.sources.server import Site
from tests.support import open_quietly
from tools import ROOT
from tools.grammar.compiler import load_grammars
from tools.grammar.grammar_model import Model
from tools.tapes.framings import image
from tools.tapes.tape_builder import DATA, LEADER, NULL, VOLUME

SHARED = ROOT.parent / "shared"
SAMPLES = SHARED / "samples"
MODEL = Model(load_grammars())

pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the reference tapes are not here")


@pytest.mark.parametrize("name", ["nominal", "little-endian"])
def test_cells(name):
    tape = ers_wsc.open(SAMPLES / name)
    arrays = tape.read()
    with np.load(SAMPLES / "expected-cells.npz") as wanted:
        assert set(arrays) == set(wanted)
        for key in wanted:
            # The reference has the stored type of `missing_packets`, which we widen.
            values = wanted[key].astype("i4") if key == "missing_packets" else wanted[key]
            np.testing.assert_array_equal(arrays[key], values, strict=True)
            np.testing.assert_array_equal(getattr(tape[7], key), values[7], strict=True)
    assert ers_wsc.validate(SAMPLES / name) == []


def by_byte_range(parsed, type_name, first):
    """Yield each parsed value with its byte range, in the form that the reference file uses."""
    for field in MODEL.fields(type_name):
        if field.name == "cells":
            continue
        value = getattr(
            parsed, f"{field.name}_raw" if hasattr(parsed, f"{field.name}_raw") else field.name
        )
        for index, item in enumerate(value if field.shape else [value]):
            start = first + field.offset + index * field.size
            key = f"{start}-{start + field.size - 1}"
            if field.kind in MODEL.types:
                yield from by_byte_range(item, field.kind, start)
            elif "letters" in field.meaning or field.name == "ambiguity_removal":
                yield key, item.to_bytes(field.size).decode().strip()
            elif field.kind == "bytes":
                yield key, item.strip(b" ") and item.hex()
            else:
                yield key, item.value if field.kind in ("integer", "decimal") else item


def test_every_header_value():
    tape = ers_wsc.open(SAMPLES / "nominal")
    records = {
        "VDF_DAT.001": [
            (tape.volume, "ceos_volume_descriptor", 13),
            *((p, "file_pointer", 13) for p in tape.file_pointers),
        ],
        "LEA_01.001": [
            (tape.leader_descriptor, "leader_descriptor", 13),
            *((r, "catalogue_record", 13) for r in tape.catalogue_records),
        ],
        "DAT_01.001": [
            (tape.data_descriptor, "data_descriptor", 13),
            *((p, "ers_wsc_product", 21) for p in tape),
        ],
        "NUL_DAT.001": [(tape.null_volume, "ceos_volume_descriptor", 13)],
    }
    found = {
        name: [
            {key: v for key, v in by_byte_range(header.kaitai, *place) if v not in (None, "", b"")}
            for header, *place in items
        ]
        for name, items in records.items()
    }
    assert found == json.loads((SAMPLES / "expected-headers.json").read_text())


def test_cut_tape():
    with pytest.raises(ers_wsc.FormatError, match="record 4, byte offset 50904"):
        ers_wsc.open(SAMPLES / "cut")
    with np.load(SAMPLES / "expected-cells.npz") as wanted:
        salvaged = open_quietly(SAMPLES / "cut", errors="warn").read()
        np.testing.assert_array_equal(salvaged["sigma0"], wanted["sigma0"][:2])


@pytest.mark.parametrize(
    ("name", "facility", "created", "lines"),
    [
        ("ers1_44928", "I-PAF", (2002, 3, 26, 2, 37, 36), 28001),
        ("ers2_59070", "ESRIN", (2007, 8, 23, 10, 41, 58), 28360),
        ("ers2_77106", "D-PAF", (2010, 3, 1, 13, 12, 8), 29176),
    ],
)
def test_real_sar_volumes(name, facility, created, lines):
    folder = SHARED / "real-ceos" / name
    content = {path.name[:3].lower(): path.read_bytes() for path in folder.iterdir()}
    first, leader, data, text = ErsWscVolumeDirectory.from_bytes(content["vdf"]).records
    null = ErsWscNullVolume.from_bytes(content["nul"])
    for parsed, counts in ((first.volume, (2, 4)), (null.volume, (0, 1))):
        volume = typed(headers.CeosVolumeDescriptor, parsed)
        assert (volume.format_document, volume.facility) == ("CCB-CCT-0002", facility)
        assert (volume.num_file_pointers, volume.num_records) == counts
        assert volume.created == datetime(*created, tzinfo=UTC)
    assert (leader.pointer.len_longest_record.value, data.pointer.num_records.value) == (
        12288,
        lines,
    )
    assert text.header.kind.name == "text"
    descriptor = CeosFileDescriptor.from_bytes(content["dat"][12:])
    assert descriptor.file_name == data.pointer.file_name == f"{name[:4].upper()}.SAR.RAWIMGY"

    for source in (folder, *folder.iterdir()):
        with pytest.raises(ers_wsc.FormatError, match=r"another CEOS product, ERS.\.SAR"):
            ers_wsc.open(source)


CAUSES = {
    "7z": "packed in the 7z format",
    "swapped": "swapped in pairs",
    "text-mode": "text-mode",
    "split": "split file",
}
EXACT = ["simh", "simh-labelled", "fortran", "padded-records", "cd-image"]
EXACT += ["compress", "tar-compress", "zstd"]


@pytest.mark.parametrize("name", [*EXACT, *CAUSES])
def test_copies_by_real_tools(tmp_path, cli, name):
    status, _, error = cli("convert", SHARED / "copies" / name, "-o", tmp_path / "a.zarr")
    if name in CAUSES:
        assert (status, CAUSES[name] in error.splitlines()[0].split(": ", 3)[3]) == (1, True)
        return
    assert (status, error, ers_wsc.validate(SHARED / "copies" / name)) == (0, "", [])
    with (
        np.load(SAMPLES / "expected-cells.npz") as wanted,
        xr.open_zarr(tmp_path / "a.zarr") as found,
    ):
        for key in wanted:
            np.testing.assert_array_equal(found[key], wanted[key][:3])
        assert found.revolution.notnull().all()


def test_measured_winds_as_a_compressed_image_over_http(tmp_path, cli):
    folder = SHARED / "measured" / "tape"
    files = {name: (folder / name).read_bytes() for name in (VOLUME, LEADER, DATA, NULL)}
    with Site({"reel.tap.Z": ncompress.compress(image(files))}, ranges=False) as site:
        assert cli("convert", f"{site.url}/reel.tap.Z", "-o", tmp_path / "a.zarr")[::2] == (0, "")
    with xr.open_zarr(tmp_path / "a.zarr") as found:
        for key, values in ers_wsc.open(folder).read().items():
            np.testing.assert_array_equal(found[key], values)
