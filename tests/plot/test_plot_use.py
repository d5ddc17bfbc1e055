"""Test the arguments of `plot_map` and `ers-wsc plot`, and how a map is shown or saved."""

import base64
import io
import os
import pickle
import subprocess
import sys

import fsspec
import matplotlib.style
import nbclient
import nbformat
import numpy as np
import pytest
import xarray as xr
from cartopy.mpl.gridliner import Gridliner
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.image import imread

import ers_wsc
from ers_wsc.plot import plot_map
from tests.plot.maps import Picture, westerly_tape
from tools.tapes.tape_builder import DATA, SyntheticTape


def span(figure):
    return figure.axes[0].get_title().splitlines()[1]


def test_a_product_gives_the_map_of_its_slice(folder):
    tape = ers_wsc.open(folder)
    wanted, product = Picture(plot_map(tape[3:4])).pixels, tape[3]
    tape.close()
    for given in (product, pickle.loads(pickle.dumps(product))):
        assert (Picture(plot_map(given)).pixels == wanted).all()
    assert product.kaitai.sph.centre_latitude == 1.8


def test_products_are_selected_and_merged_as_tapes_are(tmp_path, folder, other_products):
    tape = ers_wsc.open(folder)
    little = ers_wsc.open(SyntheticTape(other_products, "little").write(tmp_path / "other"))
    assert span(plot_map([tape[0], little[0], tape[5:]])).endswith("04-02 06:00 UTC, 9 products")
    assert span(plot_map(iter(tape), bbox=(-9, -12, 9, -5))).endswith(" 2 products")
    with pytest.warns(ers_wsc.TapeWarning, match="1 product repeats"):
        assert span(plot_map([tape[0], tape], merge=True)).endswith(" 12 products")


@pytest.mark.parametrize("has_catalogue", [True, False])
def test_a_product_with_an_unreadable_time_is_not_warned_of_again(
    tmp_path, products, has_catalogue
):
    products[0].header = {(40, 63): "?"}
    folder = SyntheticTape(products).write(tmp_path)
    with pytest.warns(ers_wsc.TapeWarning):
        tape = ers_wsc.open(folder if has_catalogue else io.BytesIO((folder / DATA).read_bytes()))
    assert span(plot_map(tape[0])) == span(plot_map(tape[:1]))


def test_an_archive(tmp_path, folder, other_products):
    SyntheticTape(other_products).write(tmp_path / "other")
    figure = plot_map(ers_wsc.open_archive(tmp_path))
    assert span(figure) == "1993-03-13 23:55 to 1993-04-02 06:02 UTC, 15 products"


def test_storage_options(tmp_path, files):
    archive = fsspec.filesystem("zip", fo=str(tmp_path / "tape.zip"), mode="w")
    archive.pipe({f"t/{name}": content for name, content in files.items()})
    archive.close()
    figure = plot_map("zip://t", storage_options={"fo": str(tmp_path / "tape.zip")})
    assert span(figure).endswith(" 12 products")


def test_a_given_figure_and_limits_as_an_array(folder):
    figure = Figure()
    assert plot_map(folder, figure=figure, limits=np.array([2, 9])) is figure
    assert figure.axes[0].child_axes[0].get_ylim() == (2, 9)


def test_sources_of_the_wrong_kind(folder):
    tape = ers_wsc.open(folder)
    for source in (xr.open_dataset(folder), tape.read(), tape[0].wind_speed, None, [tape[0], 3]):
        with pytest.raises(TypeError, match=r"a path.*Archive.*Product"):
            plot_map(source)


@pytest.mark.parametrize(
    ("name", "value", "error", "taken"),
    [
        ("sigma0", True, TypeError, "fore, mid, aft"),
        ("sigma0", ["mid"], TypeError, "fore, mid, aft"),
        ("sigma0", "left", ValueError, "fore, mid, aft"),
        ("limits", 25, TypeError, "two numbers"),
        ("limits", "0 25", TypeError, "two numbers"),
        ("limits", (0, None), TypeError, "two numbers"),
        ("limits", (9, 1), ValueError, "low, high"),
        ("limits", (0, np.inf), ValueError, "two numbers"),
        ("limits", (0, 1, 2), ValueError, "two numbers"),
        ("bbox", "0,0,9,9", TypeError, "four numbers"),
        ("bbox", (0, 9, 9, 0), ValueError, "south <= north"),
        ("figure", Figure().add_subplot(), TypeError, "matplotlib Figure"),
    ],
)
def test_a_wrong_option_is_refused_before_anything_is_read(name, value, error, taken):
    with pytest.raises(error, match=f"{name} .*{taken}") as caught:
        plot_map("nowhere", **{name: value})
    assert caught.type is error


def test_the_module_is_imported_on_use():
    code = "import sys, ers_wsc; assert 'matplotlib' not in sys.modules; ers_wsc.plot.plot_map"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_notebook_shows_each_map_once_and_sums_up_tapes(tmp_path, folder, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    sources = [
        f"import ers_wsc\ntape = ers_wsc.open({str(folder)!r})\ntape",
        "ers_wsc.open_archive(tape)",
        "ers_wsc.plot.plot_map(tape)",
        "figure = ers_wsc.plot.plot_map(tape[3])",
        "figure",
        "import matplotlib.pyplot as plt\nplt.plot([0, 1]);",
        "ers_wsc.plot.plot_map(tape)",
        "ers_wsc.plot.plot_map(tape, figure=plt.figure());",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(s) for s in sources])
    nbclient.execute(notebook, kernel_name="python3", timeout=120)
    shown = [
        [output.data for output in cell.outputs if "data" in output] for cell in notebook.cells
    ]
    pictures = [[data["image/png"] for data in cell if "image/png" in data] for cell in shown]
    assert [len(cell) for cell in pictures] == [0, 0, 1, 0, 1, 1, 1, 1]
    for [data], kind in zip(shown, ("Tape", "Archive"), strict=False):
        assert f"ers_wsc.{kind}" in data["text/html"]
        assert "1993-03-13 23:55:07" in data["text/html"]
    seen = np.rint(imread(io.BytesIO(base64.b64decode(pictures[2][0])))[::-1, :, :3] * 255)
    assert (seen == Picture(plot_map(folder)).pixels).all()


def test_command(tmp_path, folder, cli):
    output = tmp_path / "map.png"
    assert cli("plot", folder, "-o", output, "--bbox=-9,0,9,7") == (0, f"Wrote {output}\n", "")
    assert output.read_bytes().startswith(b"\x89PNG")
    assert cli("plot", folder, "-o", output)[0] == 2
    assert cli("plot", folder, "-o", tmp_path / "a.doc")[0] == 2
    status, _, error = cli("plot", folder, "-o", tmp_path / "b.png", "--bbox", 90, 0, 91, 1)
    assert (status, error.startswith("ers-wsc: error: there is no product to plot")) == (2, True)
    assert "from 1993-03-13T23:55:07 to 1993-03-14T00:08:10 UTC" in error
    assert sorted(tmp_path.iterdir()) == [output, folder]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow fewer names")
@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("run-12:30/[a] %s $x?#.PDF", b"%PDF"),
        ("~nobody's σ°.svg", b"<?xml"),
        (os.fsdecode(b"caf\xe9\n.eps"), b"%!PS"),
        ("n" * 251 + ".jpg", b"\xff\xd8"),
        (".png", b"\x89PNG"),
        ("file:a.tif", b"II*"),
    ],
    ids=["punctuation", "tilde", "not UTF-8", "longest", "only a suffix", "like a URL"],
)
def test_any_path_is_an_output(tmp_path, folder, cli, monkeypatch, name, start):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    status, _, error = cli("plot", folder, "-o", name)
    assert (status, error) == (0, "")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_product_of_a_tape_with_its_own_node_numbers(tmp_path, products):
    row, cell = np.mgrid[:19, :19]
    for product in products:
        product.cells["node_number"] = row * 19 + np.where(row % 2, 19 - cell, cell + 1)
    with pytest.warns(ers_wsc.TapeWarning, match="not 1 to 361"):
        tape = ers_wsc.open(SyntheticTape(products).write(tmp_path))
    one, sliced = (plot_map(given).axes[0].images[-1].get_array() for given in (tape[0], tape[:1]))
    np.testing.assert_array_equal(one, sliced)


@pytest.mark.parametrize("title", ["Storm $$", r"$\frac$ at 100% _^", "$5 to $6"])
def test_a_title_is_drawn_as_typed(folder, tmp_path, cli, title):
    assert cli("plot", folder, "-o", tmp_path / "a.png", "--title", title)[::2] == (0, "")
    assert plot_map(folder, title=title).axes[0].get_title().startswith(f"{title}\n")


def test_labels_stand_out_in_a_dark_style(folder):
    with matplotlib.style.context("dark_background"):
        figure = plot_map(folder)
    figure.savefig(io.BytesIO())
    [graticule] = figure.findobj(Gridliner)
    labels = graticule.label_artists
    assert {to_hex(label.get_color()) for label in labels} == {"#ffffff"}
    halos = [effect._gc["foreground"] for label in labels for effect in label.get_path_effects()]
    assert set(map(to_hex, halos)) == {"#000000"}


@pytest.mark.parametrize("count", [1, 8, 20])
@pytest.mark.parametrize("bbox", [None, (-3, -13, 3, -8), (-90, -13, 90, -8)])
def test_a_long_title_shows_whole(folder, count, bbox):
    where = " and ".join(f"missing_packets_mid > -{100 + number}" for number in range(count))
    figure = plot_map(folder, where=where, bbox=bbox)
    figure.draw_without_rendering()
    title = figure.axes[0].title
    assert " ".join(title.get_text().split()).endswith(where)
    assert all(figure.bbox.contains(*corner) for corner in title.get_window_extent().corners())


ADDITIONS = {
    "scatter": lambda axes, x, y, size: axes.scatter(x, y, 400, "red"),
    "plot": lambda axes, x, y, size: axes.plot(x, y, "rs", markersize=20),
    "imshow": lambda axes, x, y, size: axes.imshow(
        np.array([[[255, 0, 0]]], np.uint8),
        zorder=1,
        extent=(x - size, x + size, y - size, y + size),
        transform=axes.projection,
    ),
}


@pytest.mark.parametrize("add", ADDITIONS)
@pytest.mark.parametrize("place", [(-10.2, 41), (-7.5, 42.2)], ids=["sea", "land"])
def test_what_a_user_adds_is_on_top(tmp_path, add, place):
    figure = plot_map(westerly_tape(tmp_path, (38.2, 348.2)), bbox=(-13, 37, -6, 43))
    axes = figure.axes[0]
    x, y = axes.projection.transform_point(*place, axes.projection.as_geodetic())
    size = np.ptp(axes.get_xlim()) / 30
    ADDITIONS[add](axes, x, y, size)
    assert Picture(figure).at(*place) == (255, 0, 0)
