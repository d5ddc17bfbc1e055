import gzip
import io
import pickle
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import ers_wsc
from ers_wsc._index import ProductIndex
from ers_wsc._xarray import read_ahead
from ers_wsc._xarray.backend import Backend
from tests.support import PER_BEAM, SCALES, expected, open_quietly, stored, tarred, write, zipped
from tools.tapes.tape_builder import DATA, NULL, SyntheticTape, random_products


def test_dataset(folder, products):
    with xr.open_dataset(folder, engine="ers_wsc") as dataset:
        assert dict(dataset.sizes) == {"product": 12, "beam": 3, "row": 19, "cell": 19}
        assert set(dataset.coords) == {"time", "latitude", "longitude", "beam"}
        assert list(dataset.beam.values) == ["fore", "mid", "aft"]
        for name, values in expected(products).items():
            np.testing.assert_array_equal(dataset[name], values)
            assert ("beam" in dataset[name].dims) == (name in PER_BEAM)
        assert (dataset.wind_speed.units, dataset.sigma0.units) == ("m s-1", "dB")
        assert all("long_name" in variable.attrs for variable in dataset.variables.values())


@pytest.mark.parametrize("order", ["big", "little"])
def test_header_variables(tmp_path, products, order):
    products[1].header = {(64, 64): 3, (237, 240): -2}
    products[1].entry = {(83, 83): "D", (88, 92): "*****", (113, 114): "GS"}
    dataset = xr.open_dataset(SyntheticTape(products[:2], order).write(tmp_path))
    wanted = {
        "position_y": [-12345.67] * 2,
        "velocity_z": [7377.06727] * 2,
        "heading": [348, 348],
        "station": ["Kiruna", "Gatineau"],
        "station_code": [1, 3],
        "noise_quadrature": [[229.229, 237.237, 245.245], [229.229, np.nan, 245.245]],
        "spectrum_centre": [[-1406.4, -1172, 937.6]] * 2,
        "revolution": [8712, np.nan],
        "ascending": [1, 0],
        "ascending_node_time": np.array(
            ["1993-03-13T23:48:07.123", "1993-03-13T23:49:18.373"], "M8[ns]"
        ),
    }
    for name, values in wanted.items():
        np.testing.assert_array_equal(dataset[name], values, name)


def test_wind_components(tmp_path, products):
    products[0].cells["wind_speed"][0, :5] = [50, 50, 50, 50, 255]
    # These winds blow from N, E, S and W.
    products[0].cells["wind_direction"][0, :5] = [0, 45, 90, 135, 255]
    cells = xr.open_dataset(SyntheticTape(products).write(tmp_path)).isel(
        product=0, row=0, cell=slice(5)
    )
    np.testing.assert_allclose(cells.eastward_wind, [0, -10, 0, 10, np.nan], atol=1e-12)
    np.testing.assert_allclose(cells.northward_wind, [-10, 0, 10, 0, np.nan], atol=1e-12)


def test_loading_is_lazy(folder, monkeypatch):
    decoded, read = [], ProductIndex.product_bytes
    monkeypatch.setattr(
        ProductIndex, "product_bytes", lambda s, *a: decoded.append(len(s)) or read(s, *a)
    )
    dataset = xr.open_dataset(folder)
    assert sum(decoded) == 0
    dataset.sigma0.variable[[2, 9]].load()
    assert sum(decoded) == 2


def test_every_wind_component_is_exact(tmp_path):
    products = [replace(p, cells=dict(p.cells)) for p in random_products(182)]
    pairs = np.resize(np.arange(256 * 256), (182, 19, 19))
    for product, pair in zip(products, pairs, strict=True):
        product.cells["wind_speed"], product.cells["wind_direction"] = np.divmod(pair, 256)
    dataset, wanted = xr.open_dataset(SyntheticTape(products).write(tmp_path)), expected(products)
    speed, angle = wanted["wind_speed"], np.radians(wanted["wind_direction"])
    np.testing.assert_array_equal(dataset.eastward_wind, -speed * np.sin(angle))
    np.testing.assert_array_equal(dataset.northward_wind, -speed * np.cos(angle))


@pytest.fixture
def passes(monkeypatch):
    """Record the variables that are decoded in each pass over the cells."""
    seen, read = [], read_ahead.read_together
    monkeypatch.setattr(read_ahead, "read_together", lambda s, r: seen.append([*r]) or read(s, r))
    return seen


def test_a_full_load_shares_its_passes_and_a_small_one_decodes_no_more(folder, passes):
    xr.open_dataset(folder)[["wind_speed", "sigma0"]].load()
    assert sorted(passes) == [["latitude"], ["longitude"], ["sigma0"], ["wind_speed"]]
    passes.clear()
    xr.open_dataset(folder).load()
    assert (len(passes), sum(map(len, passes))) == (4, 14)


@pytest.mark.parametrize("other", [slice(6, 12), [5, 4, 3, 2, 1, 0], slice(0, 6)])
def test_what_was_read_ahead_goes_only_to_its_own_request(folder, products, passes, other):
    dataset, wanted = xr.open_dataset(folder, cache=False), expected(products)
    for name in ("latitude", "longitude", "node_number"):
        dataset.variables[name][:6].load()
    assert "wind_speed" in passes[-1]
    for _ in range(2):
        values = dataset.variables["wind_speed"][other].values
        np.testing.assert_array_equal(values, wanted["wind_speed"][other])
        values[:] = 0


def test_an_archive(tmp_path, products):
    SyntheticTape(products[7:], "little", "LATE").write(tmp_path / "a")
    SyntheticTape(products[:7], volume_id="EARLY").write(tmp_path / "b")
    with ers_wsc.open_archive(tmp_path) as archive:
        datasets = [xr.open_dataset(archive), xr.open_dataset(archive, chunks={"product": 5})]
    for dataset in datasets:
        dataset = pickle.loads(pickle.dumps(dataset)).load()
        assert dataset.volume_id.values.tolist() == ["EARLY"] * 7 + ["LATE"] * 5
        for name, values in expected(products).items():
            np.testing.assert_array_equal(dataset[name], values)


@pytest.mark.parametrize(
    "where",
    [
        {"product": -1},
        {"product": [7, 2, 2], "cell": [3, 1]},
        {"product": slice(None, None, -2), "beam": 1, "row": [0, 5]},
        {"product": 3, "beam": 2, "row": 4, "cell": 5},
        {"product": slice(0)},
        {"product": xr.Variable("point", [1, 4]), "row": xr.Variable("point", [2, 9])},
    ],
)
def test_indexing(folder, where):
    xr.testing.assert_identical(
        xr.open_dataset(folder).isel(where).load(), xr.load_dataset(folder).isel(where)
    )


def test_decoding_options(folder, products):
    raw = xr.open_dataset(folder, mask_and_scale=False)
    for name in SCALES:
        assert raw[name].dtype.kind in "iu"
        np.testing.assert_array_equal(raw[name], stored(products, name))
    assert (raw.wind_speed.scale_factor, raw.wind_speed._FillValue) == (0.2, 255)
    xr.testing.assert_allclose(xr.decode_cf(raw), xr.open_dataset(folder), rtol=1e-15)

    assert xr.open_dataset(folder, decode_times=False).time[0] == 732066907123
    assert "latitude" in xr.open_dataset(folder, decode_coords=False).data_vars
    assert xr.open_dataset(folder, decode_cf=False).kp.dtype == np.uint8
    mixed = xr.open_dataset(folder, mask_and_scale={"kp": False})
    assert (mixed.kp.dtype, mixed.sigma0.dtype) == (np.uint8, np.float64)


@pytest.mark.parametrize("dropped", ["sigma0", ["latitude", "time", "beam", "unknown"]])
def test_drop_variables(folder, dropped):
    wanted = xr.open_dataset(folder).drop_vars(dropped, errors="ignore")
    xr.testing.assert_identical(xr.open_dataset(folder, drop_variables=dropped), wanted)


def test_chunks_pickling_and_closing(tmp_path, folder, files):
    wanted = xr.load_dataset(folder)
    for source in (folder, write(tmp_path, {"t.tgz": tarred(files, "gz")}) / "t.tgz"):
        with xr.open_dataset(source, chunks={"product": 5}) as dataset:
            assert dataset.sigma0.chunks[0] == (5, 5, 2)
        xr.testing.assert_identical(pickle.loads(pickle.dumps(dataset)).load(), wanted)
        xr.testing.assert_identical(dataset.load(), wanted)


@pytest.mark.filterwarnings("error::xarray.SerializationWarning")
def test_automatic_chunks_to_netcdf(tmp_path, folder):
    xr.open_dataset(folder, chunks="auto").to_netcdf(tmp_path / "out.nc")
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "out.nc"), xr.load_dataset(folder))


def test_to_netcdf_with_no_readable_time(tmp_path, products):
    products[0].header = {(40, 63): ""}
    tape = open_quietly(SyntheticTape(products[:1]).write(tmp_path / "tape"))
    xr.open_dataset(tape).to_netcdf(tmp_path / "out.nc")
    assert xr.load_dataset(tmp_path / "out.nc").time.isnull().all()


def test_open_mfdataset(tmp_path, folder, products, other_files, other_products):
    write(tmp_path / "z", {DATA: other_files[DATA]})
    for sources in ([folder, tmp_path / "z"], ers_wsc.find_tapes(tmp_path)):
        with pytest.warns(ers_wsc.TapeWarning, match="no catalogue"):
            dataset = xr.open_mfdataset(
                sources, engine="ers_wsc", combine="nested", concat_dim="product"
            )
        np.testing.assert_array_equal(dataset.sigma0, expected(products + other_products)["sigma0"])
        assert dataset.revolution.isnull().sum() == 3


@pytest.mark.filterwarnings("error::xarray.SerializationWarning")
@pytest.mark.parametrize("mask_and_scale", [True, False])
def test_to_netcdf_packs_only_the_stored_integers(tmp_path, products, mask_and_scale):
    products[2].header = {(40, 63): ""}
    tape = open_quietly(SyntheticTape(products).write(tmp_path / "tape"))
    xr.open_dataset(tape, mask_and_scale=mask_and_scale).to_netcdf(tmp_path / "out.nc")
    xr.testing.assert_allclose(
        xr.load_dataset(tmp_path / "out.nc"), xr.load_dataset(tape), rtol=1e-15
    )
    raw = xr.load_dataset(tmp_path / "out.nc", mask_and_scale=False)
    for name in SCALES:
        wanted = expected(products)[name] if mask_and_scale else stored(products, name)
        np.testing.assert_array_equal(raw[name], wanted)


def test_selection_salvage_and_no_products(tmp_path, folder, files):
    with ers_wsc.open(folder) as tape:
        dataset = xr.open_dataset(
            tape.select(time=(xr.open_dataset(tape).time[5], None)), chunks={}
        )
    assert dataset.load().sizes["product"] == 7
    cut = write(tmp_path / "cut", files | {DATA: files[DATA][:60_000]})
    with pytest.raises(ers_wsc.FormatError, match="salvage"):
        xr.open_dataset(cut)
    with pytest.warns(ers_wsc.TapeWarning):
        assert xr.load_dataset(cut, errors="warn").sizes["product"] == 2
    assert xr.load_dataset(SyntheticTape([]).write(tmp_path / "empty")).sigma0.shape == (
        0,
        3,
        19,
        19,
    )


def test_guess_finds_tapes(tmp_path, folder, files):
    joined = b"".join(files.values())
    packed = {"a": joined, "b": gzip.compress(joined), "c": zipped(files), "d": tarred(files, "gz")}
    write(tmp_path, packed)
    paths = [folder, str(folder / NULL), *(tmp_path / name for name in packed)]
    for source in (*paths, *map(io.BytesIO, packed.values()), joined):
        assert xr.open_dataset(source).sizes["product"] == 12


def test_guess_leaves_other_things_alone(tmp_path, files):
    others = {
        "a.nc": b"CDF\x01" + bytes(99),
        "b": b"",
        "c.gz": b"\x1f\x8b\x08junk",
        "d.zip": b"PK\x03\x04",
    }
    others |= {
        "e.zip": zipped({".zgroup": b"{}"}, zipfile.ZIP_STORED),
        "f": files[DATA][:16968].replace(b"WSC", b"SAR"),
    }
    write(tmp_path, others)
    file, closed = io.BytesIO(b"0123456789"), io.BytesIO()
    file.seek(4)
    closed.close()
    things = [
        None,
        7,
        object(),
        b"\0",
        "",
        "a\0b",
        "x" * 9999,
        "memory://tape",
        io.StringIO("a"),
        file,
        closed,
    ]
    for thing in (*things, tmp_path, tmp_path / "absent", *tmp_path.iterdir()):
        assert Backend().guess_can_open(thing) is False
    assert file.tell() == 4
