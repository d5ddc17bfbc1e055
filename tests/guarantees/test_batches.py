"""No result, warning or error depends on the size of our batches.

Each job runs on seeded tapes twice: in the usual batches, which hold a whole tape of these, and in
tiny ones. All must be exactly equal, with two exceptions. The means of a grid and of `info` are
sums, which may differ in the last bits. And a lazy grid warns of the unusable positions in
whichever of its parts is computed first, so that warning's place and count are not compared.
"""

import contextlib
import io
import re
import shutil
import warnings
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ers_wsc
from ers_wsc import analysis, export, plot
from ers_wsc._cli import main
from tests.analysis.stations import station_products
from tests.guarantees.batch_sizes import tiny_batches
from tests.support import at, patched, spliced, write
from tools.tapes.tape_builder import CELL_FIELDS, DATA, NO_WIND, SyntheticTape

SALVAGE = {"errors": "warn"}
WHERE = "product >= 2 and product != 7 and product < 19 and wind_speed > 7"
BOX = (-180, -78, 180, -55)


def varied(products, rng):
    """Give each product its own winds and quality, and some cells no usable position."""
    for product in products:
        cells = product.cells
        cells["wind_speed"][:] = rng.integers(10, 100, (19, 19))
        is_calm = rng.random((19, 19)) < 0.1
        cells["wind_speed"][is_calm] = cells["wind_direction"][is_calm] = NO_WIND
        product.entry = {**product.entry, (170, 170): int(rng.integers(10))}
    off_earth, zeros, *_ = rng.permutation(products[3:])
    off_earth.cells["latitude"][rng.integers(1, 18), 7:11] = 95_000
    row = rng.integers(1, 18)
    for name in CELL_FIELDS.keys() - {"node_number"}:
        zeros.cells[name][..., row, 8:12] = 0
    return products


def damaged(data, rng):
    """Shift the cells of two products, which keep their length, and break a third's record."""
    *shifted, broken = rng.choice(np.arange(3, 11), 3, replace=False).tolist()
    for product in shifted:
        start = at(product, int(rng.integers(1000, 8000)))
        data = spliced(spliced(data, start, 3), start + 4000, 0, b"abc")
    return patched(data, at(broken), b"\xff" * 200)


def write_tapes(folder, seed, is_damaged):
    """Write a swath that turns near the pole and crosses midnight, as three stations hold it."""
    rng = np.random.default_rng(seed)
    first = varied(station_products(0, 12), rng)
    # This one overlaps the first, in products that are cut elsewhere.
    second = varied(station_products(7 * 19 + int(rng.integers(1, 19)), 8), rng)
    # This one has repeats, and only its positions tell its direction.
    third = varied(station_products(19, 8), rng)
    for product in third:
        product.header = {**product.header, (207, 210): 0}
    for product in third[4:]:
        product.start += timedelta(days=1)
    timeless = station_products(400, 4)
    for product in timeless:
        product.header = {**product.header, (40, 63): " "}
    third += [*timeless, *timeless[1:]]

    files = SyntheticTape(first, volume_id="FIRST").files()
    if is_damaged:
        files[DATA] = damaged(files[DATA], rng)
    write(folder / "a", files)
    SyntheticTape(second, "little", "SECOND").write(folder / "b")
    write(folder / "c", {DATA: SyntheticTape(third).files()[DATA]})
    return folder


def points_of(tapes):
    """Give a point in each product, at about its time."""
    parts = [ers_wsc.open(tapes / name, **SALVAGE).read() for name in "abc"]
    return pd.DataFrame(
        [
            {"time": time, "latitude": latitude[0, 5], "longitude": longitude[0, 5]}
            for part in parts
            for time, latitude, longitude in zip(
                part["time"], part["latitude"], part["longitude"], strict=True
            )
        ]
    )


def without_grid_part(text):
    return re.sub(
        r".* no valid position and (?:is|are) left out(?=.* other parts of the grid)", "", text
    )


def command(*arguments):
    with contextlib.redirect_stdout(text := io.StringIO()), contextlib.redirect_stderr(text):
        return main(list(map(str, arguments))), without_grid_part(text.getvalue())


def contents(products):
    return products.read(), products.issues, list(products.catalogue[-2:])


def read_strictly(tapes, out):
    yield from (ers_wsc.open(tapes / name).read(stored=True) for name in "cba")


def iterate(tapes, out):
    for name in "ca":
        for product in ers_wsc.open(tapes / name):
            yield product.time, product.sigma0, product.catalogue_entry


def salvage(tapes, out):
    yield from (contents(ers_wsc.open(tapes / name, **SALVAGE)) for name in "abc")


def archive(tapes, out):
    whole = ers_wsc.open_archive(tapes, **SALVAGE)
    yield contents(whole)
    yield contents(whole[::-2])
    yield contents(whole.select(bbox=BOX))
    yield contents(whole.select(during="1993-03-14"))


def validate(tapes, out):
    yield command("validate", tapes, "--json")


def info(tapes, out):
    status, text = command("info", tapes, "--json", "--salvage")
    yield status, re.sub(r'(?<="mean_wind_speed": )[\d.]+', lambda n: f"{float(n[0]):.9f}", text)


def assumptions(tapes, out):
    yield command("assumptions", tapes, "--salvage")


def engine(tapes, out):
    dataset = xr.open_dataset(ers_wsc.open_archive(tapes, **SALVAGE), engine="ers_wsc")
    yield dataset[["sigma0", "ascending"]].isel(product=[17, 2, 3, 9, 9, 20, 5]).load()
    yield dataset.load()


def to_dataframe(tapes, out):
    yield analysis.to_dataframe(tapes, **SALVAGE)
    yield analysis.to_dataframe(tapes, variables=["wind_speed"], where=WHERE, bbox=BOX, **SALVAGE)


def collocate(tapes, out):
    points = points_of(tapes)
    yield analysis.collocate(tapes, points, max_km=150, where=WHERE, **SALVAGE)
    yield analysis.collocate(tapes, points[4::2], max_minutes=1, nearest=True, **SALVAGE)


def passes(tapes, out):
    for swath in analysis.passes(tapes, bbox=BOX, **SALVAGE):
        yield swath[["wind_speed", "quality"]].load()


def write_passes(tapes, out):
    yield command("passes", tapes, "-o", out / "passes", "--salvage", "--during", "1993-03-14")
    for path in sorted((out / "passes").iterdir()):
        yield path.name, xr.load_dataset(path)


def grid(tapes, out):
    yield analysis.grid(tapes, resolution=3, by_direction=True, where=WHERE, **SALVAGE).compute()
    statistics = ["wind_speed_std", "eastward_pseudo_stress"]
    yield analysis.grid(tapes, resolution=3, variables=statistics, **SALVAGE).compute()


def write_grid(tapes, out):
    yield command("grid", tapes, "-o", out / "grid.nc", "--resolution", 3, "--salvage")
    yield xr.load_dataset(out / "grid.nc")


def convert(tapes, output, *variables, **options):
    return export.convert(tapes, output, variables=variables or None, **options, **SALVAGE)


def netcdf(tapes, out):
    yield convert(tapes, out / "a.nc", "sigma0", "ascending", "station", wrap_longitude=True)
    yield xr.load_dataset(out / "a.nc")


def zarr(tapes, out):
    yield convert(tapes, out / "a.zarr", "wind_speed", merge=True)
    yield xr.load_dataset(out / "a.zarr", engine="zarr")


def parquet(tapes, out):
    yield convert(tapes, out / "a.parquet", wrap_longitude=True)
    yield pd.read_parquet(out / "a.parquet")


def csv(tapes, out):
    yield convert(tapes, out / "a.csv", "wind_speed", "ascending", bbox=BOX, merge=True)
    yield (out / "a.csv").read_bytes()


def extract(tapes, out):
    for merge in (False, True):
        yield export.write_tape(tapes, out / "tape", merge=merge, overwrite=True, **SALVAGE)
        yield {path.name: path.read_bytes() for path in (out / "tape").iterdir()}


def draw(tapes, out):
    axes = plot.plot_map(tapes, where=WHERE, **SALVAGE).axes[0]
    assert axes.images
    yield [image.get_array().astype(float).filled(np.nan) for image in axes.images]
    [arrows] = [artist for artist in axes.collections if hasattr(artist, "U")]
    yield arrows.XY, arrows.U, arrows.V


QUICK = [
    read_strictly, iterate, salvage, archive, validate, info, assumptions, engine, to_dataframe,
    collocate, passes, grid, parquet, csv, extract,
]  # fmt: skip
SLOW = [write_passes, write_grid, netcdf, zarr, draw]
# Each has a seed, whether a tape is damaged, the size of a batch, and the jobs.
TRIALS = [(0, True, 3, QUICK + SLOW), (1, False, 2, QUICK), (2, True, 1, QUICK)]


def outcome(job, tapes, out):
    """Give what a job yields, the error that ends it, if any, and its warnings."""
    out.mkdir()
    results, error = [], None
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            for result in job(tapes, out):
                results.append(result)
        except ers_wsc.FormatError as raised:
            error = str(raised)
    shutil.rmtree(out)
    said = [str(each.message) for each in caught if issubclass(each.category, UserWarning)]
    return {"results": results, "error": error, "warnings": list(map(without_grid_part, said))}


def assert_same(found, wanted):
    assert type(found) is type(wanted)
    if isinstance(wanted, xr.Dataset):
        means = [name for name, array in wanted.items() if "cell_methods" in array.attrs]
        xr.testing.assert_allclose(found[means], wanted[means], rtol=1e-6, atol=1e-6)
        xr.testing.assert_identical(found.drop_vars(means), wanted.drop_vars(means))
    elif isinstance(wanted, pd.DataFrame):
        assert len(wanted)
        pd.testing.assert_frame_equal(found, wanted, check_exact=True)
    elif isinstance(wanted, np.ndarray | np.generic):
        np.testing.assert_array_equal(found, wanted, strict=True)
    elif isinstance(wanted, dict):
        assert_same(sorted(found.items()), sorted(wanted.items()))
    elif isinstance(wanted, list | tuple):
        for pair in zip(found, wanted, strict=True):
            assert_same(*pair)
    else:
        assert found == wanted


@pytest.fixture(scope="module")
def tapes_by_seed(tmp_path_factory):
    return {
        seed: write_tapes(tmp_path_factory.mktemp("tapes"), seed, is_damaged)
        for seed, is_damaged, _, _ in TRIALS
    }


@pytest.mark.parametrize(
    ("job", "seed", "is_damaged", "size"),
    [(job, *trial) for *trial, jobs in TRIALS for job in jobs],
)
def test_tiny_batches_change_nothing(tapes_by_seed, tmp_path, job, seed, is_damaged, size):
    usual = outcome(job, tapes_by_seed[seed], tmp_path / "out")
    with tiny_batches(size):
        tiny = outcome(job, tapes_by_seed[seed], tmp_path / "out")
    assert usual["results"]
    assert bool(usual["error"]) == (is_damaged and job in (read_strictly, iterate))
    assert_same(tiny, usual)
