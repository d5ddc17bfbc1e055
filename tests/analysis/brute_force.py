"""Compute the expected results of the analyses, slowly and simply, from the builder's integers."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from tests.support import expected
from tools import ROOT
from tools.tapes.tape_builder import SyntheticTape

MEASURED = ROOT.parent / "shared" / "measured"
needs_measured = pytest.mark.skipif(not MEASURED.is_dir(), reason="needs the measured tape")
MEANS = ["wind_speed", "eastward_wind", "northward_wind"]


def tape_of(folder, products):
    return SyntheticTape(products).write(folder)


def changed(product, **cells):
    """Return the product with some stored values replaced, each by a number or an array."""
    new = {n: np.broadcast_to(v, product.cells[n].shape).copy() for n, v in cells.items()}
    return replace(product, cells=product.cells | new)


def zeroed(product, rows):
    cells = {name: values.copy() for name, values in product.cells.items()}
    for name in cells.keys() - {"node_number"}:
        cells[name][..., rows, :] = 0
    return replace(product, cells=cells)


def timeless(product):
    return replace(product, header={**product.header, (40, 63): "?" * 24})


def of_ers_2(product):
    return replace(product, header={**product.header, (39, 39): 2})


def cut_later(products, rows):
    """Cut the same swath as another station might, with each product starting `rows` rows later."""
    return [
        replace(
            first,
            number=first.number + 5000,
            start=first.start + (second.start - first.start) * rows / 19,
            cells={
                name: np.concatenate([values, second.cells[name]], -2)[..., rows : rows + 19, :]
                for name, values in first.cells.items()
            }
            | {"node_number": first.cells["node_number"]},
        )
        for first, second in itertools.pairwise(products)
    ]


def cells_of(products):
    """Return a table with a row for each cell of the builder's products, or of a tape."""
    if isinstance(products, ers_wsc.Tape):
        arrays, senses = (
            products.read(),
            [e.orbit_sense.name[0].upper() for e in products.catalogue],
        )
    else:
        arrays, senses = expected(products), [p.entry.get((83, 83), "A") for p in products]
    product, row, cell = np.indices((len(products), 19, 19)).reshape(3, -1)
    names = ["latitude", "longitude", "wind_speed", "wind_direction"]
    cells = pd.DataFrame({"product": product, "row": row, "cell": cell})
    cells = cells.assign(**{name: arrays[name].ravel() for name in names})
    cells["row_time"] = arrays["time"][product] + row * np.timedelta64(3765, "ms")
    cells["ascending"] = (np.array(senses) == "A").astype(int)[product]
    towards = np.radians(cells.wind_direction + 180)
    cells["eastward_wind"] = cells.wind_speed * np.sin(towards)
    cells["northward_wind"] = cells.wind_speed * np.cos(towards)
    return cells


def assert_grid(grid, cells, resolution="0.5", period="day", *, wrap=False):
    """Bin the cells with exact fractions, and compare every box that has a wind."""
    step = Fraction(resolution)

    def centres(values, first, span):
        def centre(value):
            from_first = Fraction(str(value)) - first
            from_first = from_first % span if span == 360 else min(from_first, span - step / 2)
            return float(first + (from_first // step + Fraction(1, 2)) * step)

        return values.map({value: centre(value) for value in values.unique()})

    winds = cells.dropna(subset="wind_speed")
    starts = winds.row_time.to_numpy().astype("M8[M]" if period == "month" else "M8[D]")
    winds = winds.assign(
        time=cells.row_time.min().floor("D") if period == "all" else starts.astype("M8[ms]"),
        latitude=centres(winds.latitude, -90, 180),
        longitude=centres(winds.longitude, -180 if wrap else 0, 360),
    )
    axes = list(grid["count"].dims)
    groups = winds.groupby(axes)
    wanted = groups[MEANS].mean().assign(count=groups.size()).reset_index()
    grid = grid.compute()
    found = np.nonzero(grid["count"].to_numpy())
    assert len(wanted)
    for axis, index in zip(axes, found, strict=True):
        np.testing.assert_array_equal(grid[axis].to_numpy()[index], wanted[axis], axis)
    for name in [*MEANS, "count"]:
        np.testing.assert_allclose(grid[name].to_numpy()[found], wanted[name], atol=1e-11)
    assert int(grid.wind_speed.count()) == len(wanted)


def assert_matches(matches, cells, points, max_km=25, max_minutes=30, *, nearest=False, atol=1e-6):
    """Compare every wind with every point, using the angle between their vectors."""

    def vectors(table):
        north, east = np.radians(table.latitude.to_numpy()), np.radians(table.longitude.to_numpy())
        return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    winds, parts = cells.dropna(subset="wind_speed"), []
    of_winds = vectors(winds)
    for label, time, vector in zip(points.index, points.time, vectors(points).T, strict=True):
        km = 2 * 6371 * np.arcsin(np.linalg.norm(of_winds - vector[:, None], axis=0) / 2)
        minutes = (winds.row_time.to_numpy() - time.to_datetime64()) / np.timedelta64(1, "m")
        is_near = (km <= max_km) & (abs(minutes) <= max_minutes)
        near = winds[is_near].assign(point=label, distance_km=km[is_near], minutes=minutes[is_near])
        parts.append(near.nsmallest(1, "distance_km") if nearest else near)
    wanted = pd.concat(parts)
    assert len(wanted)
    assert list(matches.point) == list(wanted.point)
    for name in ("product", "row", "cell", "wind_speed", "distance_km", "minutes"):
        np.testing.assert_allclose(matches[name], wanted[name], atol=atol, err_msg=name)


def points_near(cells, count, seed=0):
    """Scatter points around some cells in time and place, with longitudes in both conventions."""
    rng = np.random.default_rng(seed)
    chosen = cells.sample(count, random_state=seed)
    longitude = (chosen.longitude.to_numpy() + rng.normal(0, 0.2, count)) % 360
    return pd.DataFrame(
        {
            "time": chosen.row_time.to_numpy() + rng.integers(-2400, 2400, count).astype("m8[s]"),
            "latitude": np.clip(chosen.latitude.to_numpy() + rng.normal(0, 0.2, count), -90, 90),
            "longitude": longitude - 360 * ((longitude > 180) & (rng.random(count) < 0.5)),
        }
    )
