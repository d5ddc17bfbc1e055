"""The one-line summaries, rendered by the Web IDE's rules, show the Python API's values."""

import io
import math
import re
from enum import Enum

import pytest
from kaitaistruct import EndOfStreamError, KaitaiStream, KaitaiStruct

import ers_wsc
from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_null_volume import ErsWscNullVolume
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory
from tests.grammars.test_bare_grammar import compiled
from tests.support import at, patched, zipped
from tools.grammar.grammar_model import Model
from tools.grammar.grammars import class_name, load_grammars
from tools.grammar.merge import merged_grammar
from tools.tapes.framings import image
from tools.tapes.tape_builder import DATA, LEADER, NULL, VOLUME, SyntheticTape, record

SPECS = merged_grammar("ers_wsc")["types"] | Model(load_grammars()).types
TYPES = {class_name(name): spec for name, spec in SPECS.items()}


def shown(value):
    """Format a number as JavaScript prints it."""
    return (
        "<no value>"
        if value is None or math.isnan(value)
        else repr(float(value)).removesuffix(".0")
    )


def summary(parsed):
    spec = TYPES[type(parsed).__name__]

    def fill(match):
        path, _, style = match[1].partition(":")
        value = parsed
        for name in path.removesuffix(".this").split("."):
            if not hasattr(value, name):  # The field's `if` is false.
                assert name in [item["id"] for item in TYPES[type(value).__name__]["seq"]]
                return ""
            value = getattr(value, name)
        if isinstance(value, KaitaiStruct):
            return summary(value)
        if isinstance(value, Enum | str):
            return getattr(value, "name", value)
        assert style == "dec", f"{path} would show in hex when it is whole"
        return shown(value)

    return re.sub(r"{(.*?)}", fill, spec["-webide-representation"])


def test_every_type_has_a_summary():
    lists_of_records = {"ErsWscData", "ErsWscLeader", "ErsWscVolumeDirectory"}
    assert {
        name for name, spec in TYPES.items() if "-webide-representation" not in spec
    } == lists_of_records


@pytest.mark.parametrize("order", ["big", "little"])
def test_products_cells_and_beams(tmp_path, products, order):
    tape = ers_wsc.open(SyntheticTape(products[:1], order).write(tmp_path))
    record = ErsWscData.from_bytes((tmp_path / DATA).read_bytes()).records[1]
    arrays = {
        name: values[0].reshape(-1, 361) for name, values in tape.read().items() if name != "time"
    }

    assert summary(record) == (
        "#2 wind ers_1 13-MAR-1993 23:55:07.123, centre -10.2°N 359.8°E, heading 348° (16968 bytes)"
    )
    for index, cell in enumerate(record.data.product.cells):
        of_cell = {name: shown(values[0, index]) for name, values in arrays.items()}
        wanted = "node {node_number} at {latitude}°N {longitude}°E, "
        wanted += "wind {wind_speed} m/s from {wind_direction}°"
        assert summary(cell) == wanted.format(**of_cell)
        for number, antenna in enumerate(["fore", "mid", "aft"]):
            of_beam = {name: shown(a[number, index]) for name, a in arrays.items() if len(a) == 3}
            wanted = "σ° {sigma0} dB, incidence {incidence_angle}°, look {look_angle}°, Kp {kp} %"
            assert summary(cell.beams[number]) == f"{antenna}: {wanted.format(**of_beam)}"
    lines = [summary(cell) for cell in record.data.product.cells]
    assert any("wind <no value> m/s" in line for line in lines)
    assert not any("wind 51 m/s" in line for line in lines)


def test_catalogue_entries(folder, files):
    records = ErsWscLeader.from_bytes(files[LEADER]).records
    slots = [entry for record in records[1:] for entry in record.catalogue.entries]
    assert summary(records[2]) == "#3 catalogue record 2, 2 entries (1660 bytes)"
    for slot, entry in zip(slots[:12], ers_wsc.open(folder).catalogue, strict=True):
        assert summary(slot) == (
            f"{entry.start_time:%d/MAR/%Y-%H:%M:%S} revolution 8712, "
            f"SW corner {shown(entry.south_west.latitude)}°N 358°E, "
            f"wind mean {shown(entry.mean_wind_speed)} max {shown(entry.max_wind_speed)} m/s"
        )
    assert not re.search(r"\d", summary(slots[12]))


def test_volume_records(files):
    volume = "#1 volume SYNTHETIC01 on reel REEL0001, written 19930319 by SYNTHETIC"
    assert [
        summary(record) for record in ErsWscVolumeDirectory.from_bytes(files[VOLUME]).records
    ] == [
        f"{volume} (360 bytes)",
        "#2 file 1 ERS1.WSC.FDCLEAD, 3 records (360 bytes)",
        "#3 file 2 ERS1.WSC.FDCDTOP, 13 records (360 bytes)",
    ]
    null_volume = ErsWscNullVolume.from_bytes(files[NULL])
    assert summary(null_volume) == volume.replace("#1", "#1 null volume, which ends")


@pytest.mark.parametrize(
    ("codes", "said"),
    [((18, 63, 18, 18), "text record"), ((18, 64, 1, 2), "unknown record of type 18, 64, 1, 2")],
)
def test_another_record(files, codes, said):
    last = ErsWscVolumeDirectory.from_bytes(files[VOLUME] + record(4, codes, 360, {})).records[-1]
    assert summary(last) == f"#4 {said} (360 bytes)"
    assert last.header.is_unknown


def test_a_cut_record(files):
    cut = failed_record(files[LEADER][512:1000])
    assert summary(cut) == "#2 cut short: catalogue  (1660 bytes)"


def failed_record(content):
    parser = compiled("ers_wsc").TapeRecord
    failed = parser.__new__(parser)
    with pytest.raises(EndOfStreamError):
        failed.__init__(KaitaiStream(io.BytesIO(content)), None, failed)
    return failed


@pytest.mark.parametrize("kind", ["blanks", "image", "zip", "Fortran"])
def test_other_bytes_are_not_called_a_cut_record(files, kind):
    content = {
        "blanks": b" " * 512,
        "image": image(files),
        "zip": zipped(files),
        "Fortran": (360).to_bytes(4) + files[VOLUME],
    }[kind]
    failed = failed_record(content)
    assert "these bytes are not a tape's record" in summary(failed)
    assert "cut short" not in summary(failed)


@pytest.mark.parametrize("codes", [(18, 63, 18, 18), (18, 64, 1, 2)])
def test_a_cut_record_of_another_kind_is_still_cut_short(codes):
    failed = failed_record(record(2, codes, 360, {})[:100])
    assert (hasattr(failed, "cut_record"), failed.remark) == (True, failed.header.remark)


@pytest.mark.parametrize("spare", [b"\0" * 32, b" " * 440, b"\x08" * 17_000])
def test_a_long_record_gives_no_advice_about_bare_products(files, spare):
    content = files[DATA][: at(1)] + spare
    content = patched(content, at(0, 9), (16_968 + len(spare)).to_bytes(4))
    for parser in (ErsWscData, compiled("ers_wsc")):
        data = parser.from_bytes(content).records[1].data
        assert (data.product.remark, len(data.product.cells), data.spare) == ("", 361, spare)
