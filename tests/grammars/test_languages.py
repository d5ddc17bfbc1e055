"""The examples print what the Python API reads, and the one-file parsers work beside them."""

import math
import os
import subprocess
from pathlib import Path

import pytest

import ers_wsc
from tools import languages
from tools.tape_builder import DATA, LEADER, NULL, VOLUME, SyntheticTape, random_products

pytestmark = pytest.mark.languages

# Catalogue bytes: dataset id (F10.4), revolution (I5), SW latitude (F6.2), top wind (F5.2).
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
# The main source of an example, which its namesake in one_file/ replaces.
ONE_FILE = {"javascript": "winds.js", "java": "src/main/java/Winds.java", "go": "main.go"}
FILES = VOLUME, LEADER, DATA, NULL


def runner(command):
    def run(folder, names=FILES):
        paths = [folder / name for name in names]
        return subprocess.run([*command, *paths], capture_output=True, text=True, check=False)

    return run


@pytest.fixture(scope="module", params=LANGUAGES)
def program(request, tmp_path_factory):
    return runner(languages.build(request.param, tmp_path_factory.mktemp(request.param)))


@pytest.fixture(scope="module", params=[name for name in LANGUAGES if name in ONE_FILE])
def one_file_program(request, tmp_path_factory):
    main = ONE_FILE[request.param]
    sources = [(Path(__file__).parent / "one_file" / Path(main).name, main)]
    return runner(languages.build(request.param, tmp_path_factory.mktemp(request.param), sources))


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
    products = random_products(13)  # the second catalogue record is part-filled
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
