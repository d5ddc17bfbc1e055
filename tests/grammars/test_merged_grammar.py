"""generated/ers_wsc.ksy, compiled alone, reads any of a tape's files or all of them."""

import copy
import io

import numpy as np
import pytest
import yaml
from kaitaistruct import EndOfStreamError, KaitaiStream, ValidationNotEqualError

from tests.support import PER_BEAM, expected, patched
from tools.grammar.compiler import compile_grammars
from tools.grammar.generate import MERGED, merged_text
from tools.tapes.tape_builder import DATA, LEADER, NULL, VOLUME, SyntheticTape, record

GRAMMAR = yaml.safe_load(MERGED["ers_wsc"].read_text("utf-8"))
BODIES = {
    VOLUME: ["volume", "pointer", "pointer"],
    LEADER: ["leader_descriptor", "catalogue"],
    DATA: ["data_descriptor", "data", "data"],
    NULL: ["volume"],
}


@pytest.fixture(scope="module")
def parser():
    names = {}
    exec(compile_grammars("python", {"ers_wsc": GRAMMAR})["ers_wsc.py"], names)
    return names["ErsWsc"]


def bodies(records):
    fields = [item["id"] for item in GRAMMAR["types"]["tape_record"]["seq"]]
    fields = [name for name in fields if name not in ("header", "clues")]
    return [name for each in records for name in fields if hasattr(each, name)]


@pytest.mark.parametrize("root_id", MERGED)
def test_each_is_current_and_needs_no_other_file(root_id):
    text = MERGED[root_id].read_text("utf-8")
    assert text == merged_text(root_id), "run `make generate`"
    assert "imports" not in yaml.safe_load(text)["meta"]


@pytest.mark.parametrize("root_id", MERGED)
def test_only_a_beams_number_is_a_parameter(root_id):
    """The stock compiler drops parameters in Perl, so the byte order must not be a parameter."""
    types = yaml.safe_load(MERGED[root_id].read_text("utf-8"))["types"]
    assert [each["id"] for spec in types.values() for each in spec.get("params", [])] == ["index"]


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("joined", [False, True], ids=["each file", "joined"])
def test_values(parser, products, order, joined):
    files = SyntheticTape(products[:2], order, "REEL 7", 360, 512).files().values()
    contents = [b"".join(files)] if joined else files
    records = [each for content in contents for each in parser.from_bytes(content).records]

    assert bodies(records) == [name for names in BODIES.values() for name in names]
    directory, _, pointer, leader, catalogue, data, *winds, end = records
    assert directory.volume.logical_volume_id == end.volume.logical_volume_id == "REEL 7"
    assert (pointer.pointer.file_class_code, pointer.pointer.num_records.value) == ("DTOP", 3)
    assert leader.leader_descriptor.len_catalogue_record.value == 1660
    entry = catalogue.catalogue.entries[1]
    assert (entry.south_west.latitude.value, entry.station.name) == (-8, "kiruna")
    assert data.data_descriptor.num_data_records.value == 2
    parsed = [each.data.product for each in winds]
    mph, sph = parsed[0].mph, parsed[0].sph
    assert (mph.start_time, mph.state_vector.y) == ("13-MAR-1993 23:55:07.123", -12345.67)
    assert (sph.heading, sph.table_ids.meteo, sph.spectra[0].centre) == (348, 349, -1406.4)
    assert (sph.noise[0].in_phase, sph.calibration[0].level) == (225.225, 249.249)
    cells = [cell for product in parsed for cell in product.cells]
    beams = [beam for cell in cells for beam in cell.beams]
    assert [beam.antenna.name for beam in beams[:3]] == ["fore", "mid", "aft"]
    for name, wanted in expected(products[:2]).items():
        if name != "time":
            items, axis = (beams, 1) if name in PER_BEAM else (cells, -1)
            found = np.array([getattr(item, name) for item in items], float)
            np.testing.assert_array_equal(found, np.moveaxis(wanted, axis, -1).ravel(), name)


@pytest.mark.parametrize(
    ("count", "leader", "data"),
    [
        (2, b" " * 20, b" " * 20),
        (2, b"   2ERS1.WSC.FDCDTOP", b"   1ERS1.WSC.FDCLEAD"),
        (0, b"   2ers2.wsc.fdclead", b"   1ers2.wsc.fdcdtop"),
        (0, b"   1" + b"\xe9" * 16, b"   2" + b" " * 16),
    ],
    ids=["by records", "records outweigh names", "names outweigh numbers", "by numbers"],
)
def test_descriptors_are_told_apart(parser, products, count, leader, data):
    files = SyntheticTape(products[:count]).files()
    files[LEADER], files[DATA] = patched(files[LEADER], 44, leader), patched(files[DATA], 44, data)
    for contents in (files.values(), [b"".join(files.values())]):
        found = [
            name for content in contents for name in bodies(parser.from_bytes(content).records)
        ]
        assert [name for name in found if "descriptor" in name] == [
            "leader_descriptor",
            "data_descriptor",
        ]


def test_an_unknown_record_is_kept_as_bytes(parser, files):
    unknown = record(2, (18, 63, 18, 18), 16, {(13, 16): "text"})
    records = parser.from_bytes(files[LEADER][:512] + unknown + files[LEADER][512:]).records
    assert bodies(records) == ["leader_descriptor", "other", "catalogue", "catalogue"]
    assert records[1].other == b"text"


def test_a_cut_is_an_error_that_keeps_the_records_before_it(parser, products):
    content = b"".join(SyntheticTape(products[:2]).files().values())[:-1000]
    tape = parser.__new__(parser)
    with pytest.raises(EndOfStreamError):
        tape.__init__(KaitaiStream(io.BytesIO(content)))
    assert bodies(tape.records) == [*BODIES[VOLUME], *BODIES[LEADER], "data_descriptor", "data"]


def test_every_enum_fits_an_int32_as_csharp_needs():
    codes = [code for members in GRAMMAR["enums"].values() for code in members]
    assert all(-(2**31) <= code < 2**31 for code in codes)


def test_type_codes_stay_unsigned(parser, files):
    header = parser.from_bytes(files[VOLUME]).records[0].header
    assert (header.type_codes, header.kind.name) == (0xC0C01212, "volume_descriptor")


@pytest.mark.parametrize("wrong", [(91, 94), (95, 98), (99, 102)], ids=str)
def test_a_wrong_size_is_an_error_where_valid_is_ignored(products, wrong):
    grammar, names = copy.deepcopy(GRAMMAR), {}
    for spec in grammar["types"].values():
        for item in spec["seq"]:
            item.pop("valid", None)
    exec(compile_grammars("python", {"ers_wsc": grammar})["ers_wsc.py"], names)
    assert names["ErsWsc"].from_bytes(SyntheticTape(products[:1]).files()[DATA]).records[1].data
    products[0].header = {wrong: 408}
    with pytest.raises(EndOfStreamError):
        names["ErsWsc"].from_bytes(SyntheticTape(products[:1]).files()[DATA])


def test_an_ordinary_tape_needs_no_look_ahead(parser, files):
    """The look-ahead would hide the descriptor's fields in the Web IDE, so it runs on demand."""
    records = parser.from_bytes(b"".join(files.values())).records
    leader, data = (each.clues for each in records if each.header.is_file_descriptor)
    assert not any(hasattr(clues, "_m_ahead") for clues in (leader, data))
    assert (leader.ahead.is_leader, data.ahead.is_data) == (True, True)


def test_a_wrong_cell_size_is_an_error(parser, products):
    products[0].header = {(99, 102): 408}
    with pytest.raises(ValidationNotEqualError, match="expected 46, but got 408"):
        parser.from_bytes(SyntheticTape(products[:1]).files()[DATA])
