"""Uses each name and flag that release 0.1.0 documented, and passes on that release.

Run it in an empty folder, with the example tape's path.
"""

import contextlib
import io
import json
import pickle
import subprocess
import sys
import warnings
from datetime import date
from pathlib import Path

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ers_wsc
from ers_wsc.export import convert
from ers_wsc.plot import plot_map
from ers_wsc_generated import headers
from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_null_volume import ErsWscNullVolume
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory

TAPE = Path(sys.argv[1])
CELLS = ["node_number", "latitude", "longitude", "wind_speed", "wind_direction", "confidence"]
BEAMS = ["sigma0", "incidence_angle", "look_angle", "kp", "missing_packets"]
TIME, BOX = ("1993-03-14", None), (-20, 48, 10, 52)

[location] = ers_wsc.find_tapes(TAPE, storage_options=None)
assert isinstance(location, ers_wsc.TapeLocation)
with ers_wsc.open(source=location, errors="raise", storage_options=None) as tape:
    assert isinstance(tape, ers_wsc.Tape)
    assert (tape.name, tape.issues, len(tape), len(tape[2:5])) == (location.name, (), 12, 3)
    assert set(tape.read()) == {"time", *CELLS, *BEAMS}
    assert tape.read(variables=["wind_speed"], stored=True)["wind_speed"][3, 9, 0] == 94
    assert len(tape.select(time=(date(1993, 3, 14), None), bbox=None)) == 6
    assert len(pickle.loads(pickle.dumps(tape.select(bbox=BOX)))) == 2
    assert isinstance(tape.volume, headers.CeosVolumeDescriptor)
    assert tape.volume.logical_volume_id == tape.null_volume.logical_volume_id == "SYNTHETIC01"
    assert tape.file_pointers[1].num_records == tape.data_descriptor.num_data_records + 1
    assert tape.leader_descriptor.num_catalogue_records == len(tape.catalogue_records) == 2
    product = next(iter(tape))
    assert isinstance(product, ers_wsc.Product)
    assert [getattr(product, name).ndim for name in CELLS + BEAMS] == [2] * 6 + [3] * 5
    assert (product.station, product.catalogue_entry) == ("Kiruna", tape.catalogue[0])
    assert product.mph.station_code.name == "kiruna"
    assert product.mph.state_vector.kaitai.x_raw == 705785976
    assert product.sph.node_spacing == product.kaitai.sph.node_spacing
    assert product.kaitai.cells[0].latitude_raw / 1000 == product.latitude[0, 0]
    assert product.time == tape.read("time")["time"][0]
    options = {"time": TIME, "bbox": None, "errors": "warn"}
    assert convert(sources=[tape], output="a.csv", overwrite=True, progress=False, **options) == 6
    assert xr.open_dataset(tape).sigma0.sel(beam="mid").dims == ("product", "row", "cell")
    figure = Figure()
    assert (
        plot_map(tape, sigma0="mid", title="t", limits=(-30, 0), figure=figure, **options) is figure
    )
tape.close()

assert pd.read_csv("a.csv").ers_wsc_layout_version[0] in (1, 2)
with xr.open_dataset(TAPE, engine="ers_wsc", errors="raise", storage_options=None) as dataset:
    assert dataset.sizes["product"] == 12
assert ers_wsc.validate(TAPE, location) == []

cut = (TAPE / "DAT_01.001").read_bytes()[:40_000]
with warnings.catch_warnings(action="ignore", category=ers_wsc.TapeWarning):
    issue = ers_wsc.open(io.BytesIO(cut), errors="warn").issues[0]
assert isinstance(issue, ers_wsc.Issue)
assert (issue.severity, issue.file, issue.field) == ("error", "<file object>", "len_record")
assert (issue.record, issue.offset, issue.count, issue.message[:8]) == (4, 34448, 1, "expected")
failures = []
for mistake in (lambda: ers_wsc.open(io.BytesIO(cut)), lambda: ers_wsc.open(TAPE).select(time="x")):
    try:
        mistake()
    except (TypeError, ValueError) as error:
        failures.append(error)
assert (type(failures[0]), failures[0].issue, len(failures)) == (ers_wsc.FormatError, issue, 2)

with contextlib.ExitStack() as files:
    volume, leader, data, null = (
        files.enter_context(grammar.from_file(TAPE / name))
        for grammar, name in (
            (ErsWscVolumeDirectory, "VDF_DAT.001"),
            (ErsWscLeader, "LEA_01.001"),
            (ErsWscData, "DAT_01.001"),
            (ErsWscNullVolume, "NUL_DAT.001"),
        )
    )
    assert volume.records[0].volume.logical_volume_id == null.volume.logical_volume_id
    assert leader.records[1].header.kind.name == "catalogue"
    assert data.records[4].data.product.cells[171].wind_speed == 18.8


def run(*words):
    return subprocess.check_output([sys.executable, "-m", "ers_wsc", *words], text=True)


selection = ["--time", "1993-03-14", "..", "--bbox", "-90", "0", "10", "90", "--salvage"]
assert run("--version") == f"ers-wsc {ers_wsc.__version__}\n"
assert json.loads(run("info", TAPE, "--json", *selection))["tapes"][0]["products"] == 6
assert json.loads(run("dump", TAPE, "--json", "--product", "0", *selection))["tapes"][0]["cells"]
assert json.loads(run("validate", TAPE, "--json")).items() >= {"sound": True}.items()
assert run("validate", TAPE).endswith("Sound: 0 errors, 0 warnings\n")
assert run("convert", TAPE, "-o", "a.nc", "--overwrite", *selection) == "Wrote 6 products to a.nc\n"
drawing = ["--sigma0", "aft", "--limits", "-30", "0", "--title", "t", "--overwrite"]
assert run("plot", TAPE, "--output", "a.png", *drawing, *selection) == "Wrote a.png\n"
