import json

import pytest

import ers_wsc
from tests.support import at, patched, write
from tools import ROOT
from tools.tapes.tape_builder import DATA, LEADER, NULL, VOLUME, SyntheticTape, random_products


def test_sound_tapes(folder, cli):
    status, output, error = cli("validate", folder, ROOT / "examples/tape")
    assert (status, error) == (0, "")
    assert output.splitlines() == [
        *sorted(f"{path / DATA}: sound, 12 products" for path in (folder, ROOT / "examples/tape")),
        "2 tapes: 2 sound, 0 not sound",
        "8 files: 8 part of a tape, 0 unrelated, 0 not examined, 0 unreadable",
        "Sound: 0 errors, 0 warnings",
    ]


@pytest.mark.parametrize(
    ("name", "offset", "new", "severity", "field", "place"),
    [
        (DATA, at(3), (99).to_bytes(4), "error", "sequence_number", at(3)),
        (DATA, 180, b"    13", "error", "num_data_records", 0),
        (DATA, 180, b"    11", "warning", "num_data_records", 0),
        (DATA, 254, b"   408", "warning", "len_cell", 0),
        (DATA, at(3, 367 + 46), (90_001).to_bytes(4), "error", "latitude", None),
        (DATA, at(3, 371 + 46 * 20), (360_001).to_bytes(4), "error", "longitude", None),
        (DATA, at(3, 389 + 46 * 20), (901).to_bytes(2), "error", "incidence_angle", None),
        (DATA, at(3, 401), (3601).to_bytes(2), "warning", "look_angle", None),
        (DATA, at(3, 406), b"\xb5", "error", "wind_direction", None),
        (DATA, at(3, 199), (91_000).to_bytes(4), "error", "sph.centre_latitude", None),
        (DATA, at(3, 149), b"??", "warning", "mph.ascending_node_time", None),
        (VOLUME, 820, b"      14", "error", "num_records", 720),
        (VOLUME, 476, b"    1661", "warning", "len_longest_record", 360),
        (NULL, 60, b"ANOTHER", "warning", "logical_volume_id", 0),
        (NULL, 0, (2).to_bytes(4), "error", "sequence_number", 0),
        (LEADER, 528, b"   9", "warning", "num_used", 512),
        (LEADER, 512 + 31, b"-13.00", "warning", "south_west.latitude", None),
        (LEADER, 512 + 164 + 133, b"  1", "warning", "num_invalid_cells", None),
        (LEADER, 512 + 171, b" 1.00", "warning", "max_wind_speed", None),
        (LEADER, 512 + 87, b"*****", "warning", "revolution", None),
    ],
)
def test_findings(tmp_path, files, cli, name, offset, new, severity, field, place):
    write(tmp_path, files | {name: patched(files[name], offset, new)})
    status, output, _ = cli("validate", tmp_path, "--json")
    report = json.loads(output)
    found = [(f["severity"], f["file"], f["field"], f["offset"]) for f in report["findings"]]
    assert found == [(severity, str(tmp_path / name), field, offset if place is None else place)]
    assert (status, report["sound"]) == ((1, False) if severity == "error" else (0, True))


def test_repeats_are_summarised(tmp_path):
    products = random_products(600)
    for product in products[:24]:
        product.cells["incidence_angle"][:] = -1
    [finding] = ers_wsc.validate(SyntheticTape(products).write(tmp_path))
    assert (finding.count, finding.record, finding.offset) == (600 * 3 * 361, 2, at(0, 379))


def test_assumptions_are_only_warnings(tmp_path, products):
    products[0].cells["node_number"] -= 1
    products[1].cells["wind_direction"][:] = 255
    products[2].cells["sigma0"][products[2].cells["sigma0"] > 0] = 2_000_000_000
    SyntheticTape(products).write(tmp_path)
    (tmp_path / NULL).unlink()
    found = {(finding.severity, finding.field) for finding in ers_wsc.validate(tmp_path)}
    assert found == {("warning", field) for field in ("node_number", "wind_speed", "sigma0", None)}


def test_exit_status(tmp_path, folder, files, cli):
    write(tmp_path, {"cut/d": files[DATA][:40_000], "text": b"text"})
    status, output, _ = cli("validate", tmp_path)
    assert status == 1
    assert f"error: {tmp_path / 'cut/d'}, record 3, byte offset 33936" in output
    assert cli("validate", folder, tmp_path / "text")[0] == 1
    assert cli("validate", tmp_path / "absent")[0] == cli("validate")[0] == 2
