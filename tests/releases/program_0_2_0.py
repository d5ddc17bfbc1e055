"""Uses each name, argument and flag that release 0.2.0 documented, and passes on that release.

Run it in an empty folder, with the example tape's path.
"""

import contextlib
import dataclasses
import enum
import io
import json
import logging
import pickle
import subprocess
import sys
import warnings
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet
import xarray as xr
import yaml
from distributed import LocalCluster
from matplotlib.figure import Figure

import ers_wsc
from ers_wsc.analysis import collocate, grid, passes, to_dataframe
from ers_wsc.export import convert, write_tape
from ers_wsc.plot import plot_map
from ers_wsc_generated import headers
from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_null_volume import ErsWscNullVolume
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory

TAPE = Path(sys.argv[1])
FILES = ["DAT_01.001", "LEA_01.001", "NUL_DAT.001", "VDF_DAT.001"]
CELLS = ["node_number", "latitude", "longitude", "wind_speed", "wind_direction", "confidence"]
BEAMS = ["sigma0", "incidence_angle", "look_angle", "kp", "missing_packets"]
MEANS = ["wind_speed", "eastward_wind", "northward_wind"]
PROVENANCE = {"ers_wsc_version", "ers_wsc_layout_version", "source_files"}
COVERAGE = {"time_coverage_start", "time_coverage_end"} | {
    f"geospatial_{axis}_{end}" for axis in ("lat", "lon") for end in ("min", "max")
}

# The example tape has a pass of six products on each of two days, and 4,183 winds.
DAY, BOX, WIDE_BOX = "1993-03-14", (-20, 48, 10, 52), (-90, 0, 10, 90)
OPENING = {"errors": "warn", "storage_options": None}
ANALYSING = {"during": DAY, "bbox": WIDE_BOX, "wrap_longitude": True, **OPENING}
SELECTING = {"during": DAY, "time": (DAY, None), "bbox": WIDE_BOX, "merge": True, **OPENING}


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


# Tapes and archives.
[location] = ers_wsc.find_tapes(source=TAPE, storage_options=None)
assert isinstance(location, ers_wsc.TapeLocation)
tape = ers_wsc.open(source=location, errors="raise", storage_options=None)
archive = ers_wsc.open_archive(sources=[TAPE], errors="raise", storage_options=None)
assert (tape.name, tape.issues, archive.issues) == (location.name, (), ())
assert isinstance(archive.name, str)
for products, kind in ((tape, ers_wsc.Tape), (archive, ers_wsc.Archive)):
    assert isinstance(products, kind)
    assert len(products) == len(list(products)) == len(products.catalogue) == 12
    parts = [products[2:5], products[np.arange(12) < 3], products[[0, 4, 7]]]
    assert [(isinstance(part, kind), len(part)) for part in parts] == [(True, 3)] * 3
    for during, count in (("1993", 12), ("1993-03", 12), (DAY, 6), (("1993-03-13", DAY), 12)):
        assert len(products.select(during=during)) == count
    assert len(products.select(during=None, time=(DAY, None), bbox=None)) == 6
    assert len(pickle.loads(pickle.dumps(products.select(bbox=BOX)))) == 2
    arrays = products.read()
    assert set(arrays) == {"time", *CELLS, *BEAMS}
    assert {arrays[name].shape for name in CELLS} == {(12, 19, 19)}
    assert {arrays[name].shape for name in BEAMS} == {(12, 3, 19, 19)}
    arrays["missing_packets"] = arrays["missing_packets"].astype(np.int8)
    assert {name: str(a.dtype) for name, a in arrays.items() if a.dtype != np.float64} == {
        "time": "datetime64[ms]",
        "node_number": "int32",
        "confidence": "uint16",
        "missing_packets": "int8",
    }
    assert arrays["wind_speed"][3, 9, 0] == 18.8
    assert products.read(variables=["wind_speed"], stored=True)["wind_speed"][3, 9, 0] == 94
with ers_wsc.open(TAPE) as one, ers_wsc.open_archive([one]) as many:
    assert len(many) == 12
assert write_tape(TAPE, "twin") == 12
with warnings.catch_warnings(record=True, action="always") as caught:
    assert len(ers_wsc.open_archive([TAPE, "twin"])) == 12
assert ers_wsc.TapeWarning in [warning.category for warning in caught]

# Products and headers.
assert isinstance(tape.volume, headers.CeosVolumeDescriptor)
assert tape.volume.logical_volume_id == tape.null_volume.logical_volume_id == "SYNTHETIC01"
assert tape.volume.created == datetime(1993, 3, 19, 8, 9, 10, 110_000, UTC)
assert tape.file_pointers[1].num_records == tape.data_descriptor.num_data_records + 1
assert tape.leader_descriptor.num_catalogue_records == len(tape.catalogue_records) == 2
product = tape[0]
assert isinstance(product, ers_wsc.Product)
assert [getattr(product, name).ndim for name in CELLS + BEAMS] == [2] * 6 + [3] * 5
assert product.time == np.datetime64("1993-03-13T22:50:05")
assert (product.station, product.catalogue_entry) == ("Kiruna", tape.catalogue[0])
assert dataclasses.is_dataclass(product.mph)
assert isinstance(product.mph.station_code, enum.IntEnum)
assert product.mph.station_code.name == "kiruna"
assert product.mph.state_vector.kaitai.x_raw == 705785976
assert product.sph.node_spacing == product.kaitai.sph.node_spacing
assert product.kaitai.cells[0].latitude_raw / 1000 == product.latitude[0, 0]

# Errors.
assert ers_wsc.validate(TAPE, location) == []
data_file = (TAPE / "DAT_01.001").read_bytes()
with warnings.catch_warnings(action="ignore", category=ers_wsc.TapeWarning):
    issue = ers_wsc.open(io.BytesIO(data_file[:40_000]), errors="warn").issues[0]
assert isinstance(issue, ers_wsc.Issue)
assert (issue.severity, issue.file, issue.field) == ("error", "<file object>", "len_record")
assert (issue.record, issue.offset, issue.count, type(issue.message)) == (4, 34448, 1, str)
try:
    ers_wsc.open(io.BytesIO(data_file[:40_000]))
except ValueError as error:
    failure = error
assert (type(failure), failure.issue) == (ers_wsc.FormatError, issue)

# The dataset.
BY_DIMENSIONS = {
    ("product", "row", "cell"): [*CELLS, "eastward_wind", "northward_wind", "num_beams"],
    ("product", "beam", "row", "cell"): BEAMS,
    ("product", "beam"): [
        *("spectrum_centre", "spectrum_width", "noise_in_phase", "noise_quadrature"),
        "calibration_level",
    ],
    ("product",): [
        *("time", "product_id", "spacecraft", "station", "station_code", "product_confidence"),
        *(f"{vector}_{axis}" for vector in ("position", "velocity") for axis in "xyz"),
        *("ascending_node_time", "centre_latitude", "centre_longitude", "heading", "node_spacing"),
        *("volume_id", "start_time", "orbit_cycle", "orbit_in_cycle", "revolution", "quality"),
        *("num_land_cells", "ambiguity_removal", "ascending"),
    ],
}
with xr.open_dataset(TAPE, engine="ers_wsc", errors="raise", storage_options=None) as dataset:
    for dimensions, variables in BY_DIMENSIONS.items():
        assert {dataset[name].dims for name in variables} == {dimensions}
    assert set(dataset.coords) >= {"time", "latitude", "longitude", "beam"}
    assert list(dataset.beam) == ["fore", "mid", "aft"]
packed = xr.open_dataset(archive, engine="ers_wsc", mask_and_scale=False, chunks={}).wind_speed
assert (packed[3, 9, 0], packed.scale_factor, packed.attrs["_FillValue"]) == (94, 0.2, 255)

# Outputs.
for suffix in (".nc", ".zarr", ".parquet", ".csv"):
    assert convert(archive, f"all{suffix}") == 12
for path in ("all.nc", "all.zarr"):
    stored = xr.load_dataset(path)
    assert set(stored.variables) >= {*dataset.variables, "source_index"}
    assert set(stored.attrs) >= PROVENANCE | COVERAGE
    assert json.loads(stored.source_files) == [tape.name]
COLUMNS = {
    *("product", "row", "cell", "time", *CELLS),
    *(f"{name}_{beam}" for name in BEAMS for beam in ("fore", "mid", "aft")),
    *("station", "volume_id", "source", "product_id", "num_beams", "ascending", "quality"),
    *("num_land_cells", "ambiguity_removal"),
}
assert set(pd.read_parquet("all.parquet")) >= COLUMNS
assert set(pd.read_csv("all.csv")) >= COLUMNS | {"ers_wsc_version", "ers_wsc_layout_version"}
assert {key.decode() for key in pyarrow.parquet.read_schema("all.parquet").metadata} >= PROVENANCE
assert {key.decode() for key in pyarrow.parquet.read_metadata("all.parquet").metadata} >= COVERAGE
writing = {"variables": ["sigma0"], "wrap_longitude": True, "overwrite": True, "progress": False}
assert convert(sources=[tape], output="all.csv", **writing, **SELECTING) == 6
table = pd.read_csv("all.csv")
assert ("sigma0_aft" in table, "wind_speed" in table) == (True, False)
assert table.longitude.max() < 0
assert write_tape(sources=[tape], folder="twin", overwrite=True, **SELECTING) == 6
assert (names("twin"), len(ers_wsc.open("twin"))) == (FILES, 6)

# Analysis.
cells = to_dataframe(TAPE)
assert (set(cells) >= COLUMNS | {"row_time"}, cells.wind_speed.count()) == (True, 4183)
table = to_dataframe(sources=archive, variables=["sigma0"], **ANALYSING)
assert set(table) == {
    *("product", "row", "cell", "time", "row_time", "latitude", "longitude"),
    *("sigma0_fore", "sigma0_mid", "sigma0_aft"),
}
assert (len(table), table.longitude.max() < 0) == (6 * 361, True)

wind = cells.dropna(subset="wind_speed").iloc[-1]
points = pd.DataFrame(
    {"time": [wind.row_time], "latitude": [wind.latitude], "longitude": [wind.longitude]},
    index=["buoy"],
)
limits = {"max_km": 40, "max_minutes": 5}
assert len(collocate(TAPE, points, **limits)) > 1
matches = collocate(sources=TAPE, points=points, nearest=True, **limits, **ANALYSING)
[match] = matches.join(points.add_prefix("point_"), on="point").itertuples()
assert (match.point, match.minutes, match.wind_speed) == ("buoy", 0, wind.wind_speed)
assert match.distance_km < 0.001

assert len(passes(TAPE)) == 2
[swath] = passes(sources=TAPE, **ANALYSING)
assert dict(swath.sizes) == {"row": 6 * 19, "cell": 19, "beam": 3}
assert set(swath.coords) >= {"latitude", "longitude", "time", "product_id"}
assert set(swath.variables) >= {
    *(*CELLS, *BEAMS, *MEANS, "num_beams", "quality", "num_land_cells", "ambiguity_removal"),
    *("heading", "revolution", "source_index"),
}
assert set(swath.attrs) >= {"ascending", "spacecraft", *PROVENANCE}
assert swath.attrs["ascending"] == 1

means = grid(TAPE)
assert dict(means["count"].sizes) == {"time": 2, "latitude": 360, "longitude": 720}
assert set(means) >= {*MEANS, "count"}
assert set(means.attrs) >= {"time_coverage_start", "time_coverage_end"}
assert means["count"].sum() == 4183
for period in ("day", "month", "all"):
    means = grid(sources=TAPE, resolution=10, period=period, by_direction=True, **ANALYSING)
    assert means.wind_speed.dims == ("time", "ascending", "latitude", "longitude")
    assert (means.wind_speed.shape, means.longitude[0]) == ((1, 2, 18, 36), -175)

# Maps.
figure = Figure()
drawing = {"sigma0": "mid", "title": "t", "limits": (-30, 0), "figure": figure}
assert plot_map(sources=archive, **drawing, **SELECTING) is figure
assert isinstance(plot_map(product), Figure)
assert isinstance(plot_map([product, tape[1]], sigma0="fore"), Figure)
tape.close()
archive.close()

# The grammars' field names.
with contextlib.ExitStack() as files:
    data, leader, null, volume = (
        files.enter_context(grammar.from_file(TAPE / name))
        for grammar, name in zip(
            (ErsWscData, ErsWscLeader, ErsWscNullVolume, ErsWscVolumeDirectory), FILES, strict=True
        )
    )
    assert volume.records[0].volume.logical_volume_id == null.volume.logical_volume_id
    assert volume.records[2].pointer.file_class_code == "DTOP"
    assert leader.records[1].header.kind.name == "catalogue"
    assert leader.records[1].catalogue.entries[0].station.name == "kiruna"
    assert data.records[4].header.sequence_number == 5
    cell = data.records[4].data.product.cells[171]
    assert (cell.wind_speed, cell.wind_speed_raw, cell.has_wind_speed) == (18.8, 94, True)
    assert [beam.antenna.name for beam in cell.beams] == ["fore", "mid", "aft"]
assert ErsWscProduct.from_bytes(data_file[-16948:]).mph.start_time == "14-MAR-1993 00:36:30.643"

# A checkout keeps the merged grammar beside the generated package.
merged = yaml.safe_load((Path(headers.__file__).parents[1] / "ers_wsc.ksy").read_text("utf-8"))
assert merged["meta"]["id"] == "ers_wsc"
for path in (
    "records.header.len_record",
    "records.volume.logical_volume_id",
    "records.pointer.num_records.value",
    "records.leader_descriptor.len_catalogue_record",
    "records.catalogue.entries.south_west.latitude",
    "records.data_descriptor.num_data_records",
    "records.data.product.mph.state_vector.x_raw",
    "records.data.product.sph.heading",
    "records.data.product.cells.wind_speed",
    "records.data.product.cells.beams.sigma0",
    "records.data_up_to_cut.product",
    "records.other",
    "records.file_number",
):
    scopes = [merged]
    for name in path.split("."):
        fields = {field["id"]: field for field in scopes[-1].get("seq", [])}
        field = (fields | scopes[-1].get("instances", {}))[name]
        types = {key: spec for scope in scopes for key, spec in scope.get("types", {}).items()}
        scopes.append(types.get(field.get("type", "").split("(")[0], {}))


# Commands.
def run(*words, status=0):
    command = [sys.executable, "-m", "ers_wsc", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, done
    return done.stdout


analysing = ["--during", DAY, "1993-03-15", "--bbox", "-90", "0", "10", "90", "--salvage"]
selecting = [*analysing, "--time", DAY, ".."]
assert run("--version") == f"ers-wsc {ers_wsc.__version__}\n"
[summary] = json.loads(run("info", TAPE, "--json", *selecting))["tapes"]
assert (summary["name"], summary["products"], summary["error"]) == (location.name, 6, None)
assert "4,183" in run("info", TAPE, "--table", "--during", "1993")
assert json.loads(run("dump", TAPE, "--json", "--product", "0", *selecting))["tapes"][0]["cells"]
assert json.loads(run("assumptions", TAPE, "--json", *selecting))["assumptions"]

report = json.loads(run("validate", TAPE, "--json"))
assert (report["sound"], report["findings"]) == (True, [])
assert report["tapes"][0].items() >= {"name": location.name, "products": 12, "sound": True}.items()
assert [(Path(file["name"]).name, file["outcome"]) for file in report["files"]] == [
    (name, "part of a tape") for name in FILES
]
Path("cut").write_bytes(data_file[:40_000])
run("validate", "cut", status=1)
run("info", "absent", status=2)

flags = ["--variables", "wind_speed", "kp", "--wrap-longitude", "--merge", "--overwrite"]
run("convert", TAPE, "-o", "all.nc", *flags, *selecting)
assert xr.load_dataset("all.nc").kp.shape == (6, 3, 19, 19)

run("extract", TAPE, "-o", "clean", "--merge", "--overwrite", *selecting)
assert (names("clean"), len(ers_wsc.open("clean"))) == (FILES, 6)

run("passes", TAPE, "-o", "passes", "--wrap-longitude", "--overwrite", *analysing)
assert names("passes") == ["19930314T003033.000Z_ers1_ascending.nc"]

flags = ["--sigma0", "aft", "--limits", "-30", "0", "--title", "t", "--merge", "--overwrite"]
run("plot", TAPE, "-o", "map.png", *flags, *selecting)
assert Path("map.png").read_bytes().startswith(b"\x89PNG")

flags = ["--resolution", "10", "--period", "month", "--by-direction", "--wrap-longitude"]
with LocalCluster(
    n_workers=1,
    processes=False,
    protocol="tcp://",
    host="127.0.0.1",
    dashboard_address=None,
    scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    silence_logs=logging.CRITICAL,
) as cluster:
    flags += ["--scheduler", cluster.scheduler_address, "--overwrite"]
    run("grid", TAPE, "-o", "grid.zarr", *flags, *analysing)
assert xr.load_dataset("grid.zarr")["count"].shape == (1, 2, 18, 36)
