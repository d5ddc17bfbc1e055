"""The examples print what the Python API reads, and the one-file parsers also work."""

import io
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ers_wsc
from tests.grammars.test_bare_grammar import bare_product, ewii, mixed_file
from tests.support import expected, open_quietly
from tools.grammar import languages
from tools.tapes.tape_builder import DATA, LEADER, NULL, VOLUME, SyntheticTape, random_products

pytestmark = pytest.mark.languages

# The keys are the catalogue bytes of the dataset id (F10.4), the revolution (I5), the south-west
# latitude (F6.2) and the maximum wind speed (F5.2).
AWKWARD_NUMBERS = [
    {(21, 30): "99999.9999", (88, 92): "    2", (32, 37): " -0.05", (172, 176): "     "},
    {(21, 30): "     .5   ", (88, 92): "*****", (32, 37): "-90.00", (172, 176): "*****"},
    {(21, 30): "   12.    ", (88, 92): "  -17", (32, 37): " +1.50", (172, 176): "1 2.0"},
    {(21, 30): "         -", (88, 92): "08   ", (32, 37): "  \xe91.0", (172, 176): "1.2.3"},
]
AWKWARD_PRINTED = [
    ["99999.9999", "2", "-0.05", "358.00", "-"],
    ["0.5000", "-", "-90.00", "358.00", "-"],
    ["12.0000", "-17", "1.50", "358.00", "-"],
    ["-", "8", "-", "358.00", "-"],
]

LANGUAGES = os.environ.get("ERS_WSC_LANGUAGES", "").split() or list(languages.EXAMPLES)
# The main source file of each example. The file of the same name in one_file/ or bare/ replaces it.
MAIN_SOURCE = {"javascript": "winds.js", "java": "src/main/java/Winds.java", "go": "main.go"}
FILES = VOLUME, LEADER, DATA, NULL


def runner(command):
    def run(folder, names=FILES):
        paths = [folder / name for name in names]
        return subprocess.run([*command, *paths], capture_output=True, text=True, check=False)

    return run


@pytest.fixture(scope="module", params=LANGUAGES)
def program(request, tmp_path_factory):
    return runner(languages.build(request.param, tmp_path_factory.mktemp(request.param)))


def build_variant(language, variant, folder):
    main = MAIN_SOURCE[language]
    return languages.build(
        language, folder, [(Path(__file__).parent / variant / Path(main).name, main)]
    )


@pytest.fixture(scope="module", params=[name for name in LANGUAGES if name in MAIN_SOURCE])
def one_file_program(request, tmp_path_factory):
    return runner(build_variant(request.param, "one_file", tmp_path_factory.mktemp(request.param)))


@pytest.fixture(scope="module", params=[name for name in LANGUAGES if name in MAIN_SOURCE])
def bare_program(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    command = build_variant(request.param, "bare", folder)

    def run(content, offset=0):
        (folder / "orbit").write_bytes(content)
        words = [*command, folder / "orbit", str(offset)]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    return run


def show(value, decimals):
    return "-" if value is None or math.isnan(value) else f"{value:.{decimals}f}"


def python_lines(tape):
    yield ["volume", tape.volume.logical_volume_id]
    for entry in tape.catalogue:
        corner = entry.south_west
        numbers = entry.dataset_id, entry.revolution, corner.latitude, corner.longitude
        shown = map(show, (*numbers, entry.max_wind_speed), (4, 0, 2, 2, 2))
        yield ["entry", entry.kaitai.start_time, *shown]
    arrays = tape.read()
    for index, product in enumerate(tape):
        yield ["product", product.kaitai.mph.start_time, show(product.sph.heading, 3)]
        names = "latitude", "longitude", "wind_speed", "wind_direction"
        grids = [*(arrays[name][index] for name in names), *arrays["sigma0"][index]]
        for values in zip(*(grid.ravel() for grid in grids), strict=True):
            yield ["cell", *map(show, values, (3, 3, 1, 0, 7, 7, 7))]


@pytest.mark.parametrize(("order", "descriptor_length"), [("big", 512), ("little", 360)])
def test_output_equals_pythons(program, tmp_path, order, descriptor_length):
    products = random_products(13)  # The second catalogue record is only partly filled.
    for product, numbers in zip(products, AWKWARD_NUMBERS, strict=False):
        product.entry = numbers
    SyntheticTape(products, order, "REEL 7", descriptor_length, descriptor_length).write(tmp_path)

    done = program(tmp_path)

    assert done.returncode == 0, done.stderr
    lines = [line.split("\t") for line in done.stdout.splitlines()]
    assert lines == list(python_lines(ers_wsc.open(tmp_path)))
    assert [line[2:] for line in lines[1:5]] == AWKWARD_PRINTED
    cells = [line for line in lines if line[0] == "cell"]
    assert cells[0][1:3] == ["-12.000", "358.000"]
    assert all(any(cell[column] == "-" for cell in cells) for column in range(3, 8))


@pytest.mark.parametrize("damage", ["cut", "wrong cell size"])
def test_damage_is_an_error(program, tmp_path, damage):
    products = random_products(2)
    products[1].header = {(99, 102): 408} if damage == "wrong cell size" else {}
    SyntheticTape(products).write(tmp_path)
    if damage == "cut":
        os.truncate(tmp_path / DATA, 40_000)

    assert program(tmp_path).returncode != 0


def test_joined_files_print_the_same(program, folder, files):
    (folder / "joined").write_bytes(b"".join(files.values()))
    done = program(folder, ["joined"])
    assert (done.returncode, done.stdout.count("cell\t")) == (0, 12 * 361)
    assert done.stdout == program(folder).stdout


@pytest.mark.parametrize("order", ["big", "little"])
def test_one_file_parsers(one_file_program, tmp_path, products, order):
    done = one_file_program(SyntheticTape(products, order).write(tmp_path))
    assert done.stdout == "ERS1.WSC.FDCDTOP 8712 -8.4 SYNTHETIC01\n", done.stderr


@pytest.mark.parametrize(
    ("replaced", "by"), [(VOLUME, NULL), (LEADER, DATA), (DATA, LEADER), (NULL, VOLUME)]
)
def test_one_file_parsers_fail_on_another_file(one_file_program, folder, replaced, by):
    done = one_file_program(folder, [by if name == replaced else name for name in FILES])
    assert done.returncode != 0
    assert "ers_wsc.ksy reads any file" in done.stderr


@pytest.mark.parametrize("order", ["big", "little", "both, and EWII"])
def test_bare_products_equal_pythons(bare_program, products, order):
    if order in ("big", "little"):
        content, second = b"".join(bare_product(each, order) for each in products[:3]), 16948
    else:
        content, second = mixed_file(products), len(ewii()) + 16948
    done, tape = bare_program(content, second), open_quietly(io.BytesIO(content))

    assert done.returncode == 0, done.stderr
    *lines, in_the_middle = done.stdout.splitlines()
    assert lines[::362] == [product.kaitai.mph.start_time for product in tape]
    del lines[::362]
    arrays = tape.read()
    columns = [arrays[name] for name in ("latitude", "longitude", "wind_speed", "wind_direction")]
    wanted = np.stack([*columns, *arrays["sigma0"].swapaxes(0, 1)], axis=-1).reshape(-1, 7)
    np.testing.assert_array_equal(np.loadtxt(lines), wanted)
    assert float(in_the_middle) == -4.4


@pytest.mark.parametrize("left", [5, 82, 9000])
def test_cut_bare_products_are_an_error(bare_program, products, left):
    done = bare_program(b"".join(map(bare_product, products[:2]))[: 16948 + left])
    assert (done.returncode != 0, done.stdout) == (True, "")


@pytest.mark.skipif("javascript" not in LANGUAGES, reason="JavaScript is not in ERS_WSC_LANGUAGES")
def test_the_javascript_example_for_bare_products(tmp_path, products):
    languages.build("javascript", tmp_path)
    (tmp_path / "orbit").write_bytes(mixed_file(products))
    printed = subprocess.check_output(["node", "bare_products.js", "orbit"], cwd=tmp_path)
    table, wanted = pd.read_csv(io.BytesIO(printed)), expected(products[:3])
    assert table.start_time[0] == "13-MAR-1993 23:55:07.123"
    for name in ("latitude", "longitude", "wind_speed", "wind_direction"):
        np.testing.assert_array_equal(table[name], wanted[name][~np.isnan(wanted["wind_speed"])])


def test_padding_after_bare_products_is_named(bare_program, products):
    assert "not a product" in bare_program(bare_product(products[0]) + bytes(356)).stderr


def test_a_tapes_file_leads_to_its_grammar(bare_program, files):
    assert "ers_wsc.ksy reads any file" in bare_program(files[DATA]).stderr


def test_bare_products_lead_to_their_grammar(program, tmp_path, products):
    (tmp_path / "orbit").write_bytes(mixed_file(products))
    assert "ers_uwi.ksy reads a file of bare" in program(tmp_path, ["orbit"]).stderr
