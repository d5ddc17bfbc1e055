"""Each verdict of `ers-wsc assumptions` depends on the data, and requires enough data."""

import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from tests.support import bare, write
from tools import ROOT
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import (
    DATA,
    NO_BEAM,
    NO_WIND,
    SyntheticTape,
    random_cells,
    random_products,
)

SHARED = ROOT.parent / "shared"
NAMES = [
    *("wind_direction", "node_numbers", "cell_order", "kp_sentinel", "station_codes"),
    *("byte_order", "look_angle", "confidence_bits"),
]
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared tapes are not here")


@pytest.fixture(scope="module")
def orbits():
    return orbit_products(170)


@pytest.fixture
def examine(cli):
    def run(*arguments):
        status, output, _ = cli("assumptions", *arguments, "--json")
        found = json.loads(output)["assumptions"]
        assert (status, list(found)) == (0, NAMES)
        return {name: (entry["verdict"], entry["evidence"]) for name, entry in found.items()}

    return run


@pytest.fixture
def shown(tmp_path, examine):
    return lambda products: examine(SyntheticTape(products).write(tmp_path / "tape"))


def changed(products, **changes):
    """Return changed products. Each change maps a product's cells to a field's new values."""

    def cells(old):
        return old | {n: np.broadcast_to(new(old), old[n].shape) for n, new in changes.items()}

    return [replace(product, cells=cells(product.cells)) for product in products]


def rearranged(products, move):
    kept = ("node_number",)
    return changed(
        products, **{n: lambda c, n=n: move(c[n]) for n in products[0].cells if n not in kept}
    )


def turned(cells):
    direction = cells["wind_direction"].astype(int)
    return np.where(direction == NO_WIND, NO_WIND, (direction + 90) % 180)


def in_belts(count, trades, southern):
    """Make `count` products in each belt. The functions return a product's stored directions."""
    rng = np.random.default_rng(0)
    return [
        replace(
            product,
            cells=random_cells(rng, south=(12, -50)[n % 2])
            | {"wind_direction": np.broadcast_to((trades, southern)[n % 2](n // 2), (19, 19))},
        )
        for n, product in enumerate(random_products(2 * count))
    ]


def east(_):
    return 45


def west(_):
    return 135


def test_two_orbits(shown, orbits):
    found = shown(orbits)
    assert [verdict for verdict, _ in found.values()] == 4 * ["agrees"] + 4 * ["no evidence"]
    assert shown(changed(orbits, wind_direction=turned))["wind_direction"][0] == "disagrees"


def test_no_product_gives_no_verdict(examine, folder):
    found = examine(folder, "--during", "2001")
    assert {verdict for verdict, _ in found.values()} == {"no evidence"}
    assert all(evidence for _, evidence in found.values())


@pytest.mark.parametrize(
    ("count", "trades", "southern", "verdict"),
    [
        (8, east, west, "agrees"),
        (8, west, east, "disagrees"),
        (7, east, west, "no evidence"),
        (7, west, east, "no evidence"),
        (30, east, east, "no evidence"),
        (30, west, west, "no evidence"),
        (30, lambda n: 45 if n % 5 else 135, lambda n: 135 if n % 5 else 45, "agrees"),
        (8, lambda n: 45 if n % 4 else 135, lambda n: 135 if n % 4 else 45, "no evidence"),
        (30, *2 * [lambda n: np.random.default_rng(n).integers(0, 180, (19, 19))], "no evidence"),
    ],
    ids=["from", "towards", "few", "few towards", "east", "monsoon", "most", "chance", "random"],
)
def test_wind_direction(shown, count, trades, southern, verdict):
    found, evidence = shown(in_belts(count, trades, southern))["wind_direction"]
    assert found == verdict
    assert ("add 180° to wind_direction" in evidence) == (verdict == "disagrees")


def test_light_winds_and_one_belt_are_not_evidence(shown):
    products = in_belts(20, east, west)
    assert shown(products[::2])["wind_direction"][0] == "no evidence"
    assert shown(changed(products, wind_speed=lambda _: 14))["wind_direction"][0] == "no evidence"
    verdict, evidence = shown(changed(products, wind_speed=lambda _: 15))["wind_direction"]
    assert (verdict, evidence.count("7,220 of 7,220 cells of 20 products")) == ("agrees", 2)


@pytest.mark.parametrize("header", [{}, {(40, 63): "no time"}], ids=["timed", "timeless"])
def test_repeats_count_once(tmp_path, examine, cli, header):
    products = [replace(product, header=header) for product in in_belts(5, east, west)]
    once = SyntheticTape(products).write(tmp_path / "a")
    SyntheticTape(products[::-1] * 2).write(tmp_path / "b")
    assert examine(tmp_path) == examine(once)
    _, output, error = cli("assumptions", tmp_path)
    assert output.startswith("Examined 10 products.")
    assert "20 products repeat" in error


def test_tapes_add_up(tmp_path, examine):
    products = in_belts(8, east, west)
    SyntheticTape(products[8:]).write(tmp_path / "a")
    SyntheticTape(products[2:10], "little").write(tmp_path / "b")
    SyntheticTape(products[:2]).write(tmp_path / "c")
    found = examine(tmp_path)
    assert found["wind_direction"][0] == "agrees"
    assert found["byte_order"] == (
        "no evidence",
        "Big-endian in 10 of 16 products (62.5%). Little-endian in 6 of 16 products (37.5%).",
    )


def test_another_spacecraft_or_time_is_not_a_repeat(tmp_path, products, cli):
    first = products[0]
    later = replace(first, start=first.start + timedelta(milliseconds=1))
    SyntheticTape([first, later, replace(first, header={(39, 39): 2})]).write(tmp_path)
    assert cli("assumptions", tmp_path)[1].startswith("Examined 3 products.")


@pytest.mark.parametrize(
    ("numbers", "verdict", "words"),
    [
        (np.arange(1, 362), "agrees", "from 1 to 361"),
        (np.arange(361), "disagrees", "from 0 to 360"),
        (np.arange(361) + 362, "disagrees", "another start"),
        (np.arange(361) % 19 + 1, "disagrees", "1 to 19 in each row"),
        (np.zeros(361, int), "disagrees", "all 0"),
        (np.arange(1, 362).reshape(19, 19).T, "disagrees", "down the columns"),
        (np.arange(361, 0, -1), "disagrees", "another pattern"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_node_numbers(shown, products, numbers, verdict, words):
    found = shown(changed(products, node_number=lambda _: numbers.reshape(19, 19)))["node_numbers"]
    assert (found[0], f"{words} in 12 of 12 products" in found[1]) == (verdict, True)


@pytest.mark.parametrize(
    ("move", "words"),
    [
        (lambda a: a[..., ::-1], "Incidence falls"),
        (lambda a: a[..., ::-1, :], "Rows advance in the direction of flight in 0 of 6"),
        (lambda a: a.swapaxes(-1, -2), "Rows advance in the direction of flight in 0 of 6"),
        (lambda a: np.where(np.arange(19)[:, None] % 2, a[..., ::-1], a), "no consistent order"),
    ],
    ids=["far cell first", "last row first", "transposed", "to and fro"],
)
def test_another_cell_order(shown, orbits, move, words):
    verdict, evidence = shown(rearranged(orbits[:6], move))["cell_order"]
    assert (verdict, words in evidence) == ("disagrees", True)
    assert shown(rearranged(orbits[:2], move))["cell_order"][0] == "no evidence"


def test_cell_order_needs_incidence_and_heading(shown, orbits, products):
    assert shown(orbits[:3])["cell_order"][0] == "agrees"
    for lacking in (
        orbits[:2],
        changed(orbits[30:40], incidence_angle=lambda _: 0),
        [replace(product, header={(207, 210): 0}) for product in orbits[30:40]],
        products,
    ):
        assert shown(lacking)["cell_order"][0] == "no evidence"


@pytest.mark.parametrize(
    ("lost", "kp_if_lost", "kp_if_not", "verdict", "words"),
    [
        (10, 255, 5, "agrees", "255 in 30 of 30 beams without"),
        (10, 0, 5, "disagrees", "Kp other than 255 is 0, in 30"),
        (9, 255, 5, "no evidence", "27 of 27"),
        (9, 0, 5, "no evidence", "0 of 27"),
        (10, 255, 255, "no evidence", "1,053 of 1,053 beams with a"),
        (361, 255, 5, "no evidence", "no beam with a"),
    ],
)
def test_kp_sentinel(shown, products, lost, kp_if_lost, kp_if_not, verdict, words):
    is_lost = np.arange(361).reshape(19, 19) < lost
    found = shown(
        changed(
            products[:1],
            sigma0=lambda _: np.where(is_lost, NO_BEAM, -1),
            kp=lambda _: np.where(is_lost, kp_if_lost, kp_if_not),
        )
    )["kp_sentinel"]
    assert (found[0], words in found[1]) == (verdict, True)


@pytest.mark.parametrize(
    ("pairs", "verdict"),
    [
        ("3MS 4GS 3MS", "agrees"),
        ("3GS 4MS 3GS", "disagrees"),
        ("1KS " * 60 + "3GS 4MS 3GS", "disagrees"),
        ("1FS 1FS 2KS 3MS 3MS 3MS", "disagrees"),
        ("3GS 4MS", "no evidence"),
        ("1KS 1KS 2FS 2FS", "no evidence"),
        ("3?? 3?? 3?? 6PS 6PS 6PS 9KS 9KS 9KS", "no evidence"),
    ],
    ids=range(7),
)
def test_station_codes(shown, pairs, verdict):
    products = [
        replace(product, header={(64, 64): int(pair[0])}, entry={(113, 114): pair[1:]})
        for product, pair in zip(random_products(63), pairs.split(), strict=False)
    ]
    found = shown(products)["station_codes"]
    assert found[0] == verdict
    assert ("Code 6 (Prince Albert) has PS" in found[1]) == ("6PS" in pairs)


def test_a_catalogue_that_we_made_is_not_evidence(tmp_path, products, examine, cli):
    coded = [replace(product, header={(64, 64): 3}) for product in products]
    write(tmp_path, {"bare": bare(SyntheticTape(coded).files()[DATA])})
    assert cli("extract", tmp_path / "bare", "-o", tmp_path / "made")[0] == 0
    assert examine(tmp_path / "made")["station_codes"][0] == "no evidence"


def test_look_angle(shown, orbits, products):
    evidence = shown(orbits[:3])["look_angle"][1]
    assert all(words in evidence for words in ("plus 45°", "plus 90°", "plus 135°", "away from"))
    back = changed(orbits[:3], look_angle=lambda cells: (cells["look_angle"] + 1800) % 3600)
    evidence = shown(back)["look_angle"][1]
    assert all(words in evidence for words in ("plus 225°", "plus 270°", "plus 315°", "towards"))
    assert shown(products)["look_angle"][1].count("does not follow") == 3
    assert "No beam" in shown(orbits[:2])["look_angle"][1]


def test_confidence_bits(shown, products):
    def confidence(cells):
        has_wind, noise = cells["wind_speed"] != NO_WIND, cells["confidence"] & 1
        return (cells["sigma0"][1] == NO_BEAM) << 2 | has_wind << 9 | noise << 4 | 1 << 15

    lost = sum(int((p.cells["sigma0"][1] == NO_BEAM).sum()) for p in products)
    calm = sum(int((p.cells["wind_speed"] == NO_WIND).sum()) for p in products)
    assert shown(changed(products, confidence=confidence))["confidence_bits"] == (
        "no evidence",
        f"Bit 2 is set in {lost} of {lost} cells with no mid beam, "
        f"and in 0 of {4332 - lost:,} others. "
        f"Bit 9 is set in 0 of {calm} cells with no wind, "
        f"and in {4332 - calm:,} of {4332 - calm:,} others. "
        "Always 0: bits 0, 1, 3, 5, 6, 7, 8, 10, 11, 12, 13, 14. "
        "Sometimes 1, with no clear relation to a missing beam or wind: bit 4. Always 1: bit 15.",
    )


def test_one_storm_settles_no_wind(cli):
    status, output, error = cli("assumptions", ROOT / "examples/tape")
    assert (status, error) == (0, "")
    assert "\nwind_direction: no evidence\n  We assume: A direction is where" in output
    assert all(f"\n{name}: " in output for name in NAMES)


def test_damage_is_refused_or_warned_of(tmp_path, files, cli):
    cut = write(tmp_path, files | {DATA: files[DATA][:60_000]})
    status, output, error = cli("assumptions", cut)
    assert (status, output, "--salvage" in error) == (1, "", True)
    status, output, error = cli("assumptions", cut, "--salvage")
    assert (status, output.split("\n")[0], "warning" in error) == (0, "Examined 2 products.", True)


@needs_shared
def test_random_winds_settle_nothing(examine):
    assert examine(SHARED / "samples", "--salvage")["wind_direction"][0] == "no evidence"


@needs_shared
def test_measured_winds(tmp_path, examine):
    found = examine(SHARED / "measured/tape")
    assert found["wind_direction"][0] == "agrees"
    assert {found[name][0] for name in ("cell_order", "kp_sentinel")} == {"no evidence"}

    data = bytearray(next((SHARED / "measured/tape").glob("DAT*")).read_bytes())
    first = int.from_bytes(data[8:12]) + 405
    directions = np.ndarray((171, 361), np.uint8, data, first, (16968, 46))
    directions[:] = turned({"wind_direction": directions})
    assert examine(write(tmp_path, {DATA: data}))["wind_direction"][0] == "disagrees"
