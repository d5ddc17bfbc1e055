"""Test archives, which present many tapes as one sequence of products."""

import copy
import json
import pickle
import random
import re
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ers_wsc
from tests.support import Counting, assert_holds, expected, open_quietly, prefixed, write, zipped
from tools.tapes.tape_builder import DATA, NO_WIND, SyntheticTape, random_products


def with_one_warning(sources, text, **options):
    with pytest.warns(ers_wsc.TapeWarning, match=text) as caught:
        archive = ers_wsc.open_archive(sources, **options)
    assert [str(warning.message) for warning in caught] == [str(archive.issues[-1])]
    return archive


def test_shuffled_and_overlapping_tapes(tmp_path):
    products, rng = random_products(600), random.Random(0)
    order = rng.sample(products, 600)
    for index in range(20):
        chosen = (order * 2)[index * 30 : index * 30 + 35]
        SyntheticTape(chosen, ("big", "little")[index % 2]).write(tmp_path / str(index))
    archive = with_one_warning(tmp_path, "100 products repeat.*identical cells")
    assert_holds(archive, products)
    assert_holds(pickle.loads(pickle.dumps(archive[5::7])), products[5::7])
    assert_holds(archive[archive.read("time")["time"] < products[9].start], products[:9])
    assert_holds(archive.select(during="1993-03-13", bbox=(-9, 0, 9, 90)), products[3:5])
    assert [product.mph.product_id for product in archive[:70]] == [p.id for p in products[:70]]
    assert [entry.product_id for entry in archive.catalogue[-3:]] == [p.id for p in products[-3:]]
    assert archive[-1].catalogue_entry.product_id == products[-1].id
    with xr.open_dataset(archive) as dataset:
        np.testing.assert_array_equal(dataset.sigma0, expected(products)["sigma0"])


def test_the_repeat_with_most_winds_is_kept(tmp_path, products):
    poorer = copy.deepcopy(products[3:6])
    poorer[1].cells["wind_speed"][:5] = NO_WIND
    other_satellite = copy.deepcopy(products[11])
    other_satellite.header = {(39, 39): 2}
    first = SyntheticTape(poorer).write(tmp_path / "a")
    second = SyntheticTape([*products, other_satellite]).write(tmp_path / "b")
    for sources in ([first, second], [ers_wsc.open(second), first]):
        archive = with_one_warning(sources, "3 products repeat.*1 of them had different cells")
        assert_holds(archive, [*products, other_satellite])


def test_products_without_a_time_come_last_and_repeat_only_their_copies(tmp_path, products):
    for product in products[:2]:
        product.header = {(40, 63): "", (21, 37): ""}
    files = SyntheticTape(products).files()
    with pytest.warns(ers_wsc.TapeWarning):
        archive = ers_wsc.open_archive(write(tmp_path, files | {"copy.zip": zipped(files)}))
    np.testing.assert_array_equal(
        archive.read()["sigma0"], expected(products[2:] + products[:2])["sigma0"]
    )


def test_opening_reads_the_cells_of_repeats_only():
    products = random_products(800)
    tapes = [SyntheticTape(part).files() for part in (products[:402], products[400:])]
    files = [Counting(b"".join(tape.values())) for tape in tapes]
    assert len(with_one_warning(files, "2 products repeat")) == 800
    assert all(file.count < len(file.getvalue()) / 5 for file in files)


def test_damage(tmp_path, folder, products, other_files, other_products):
    write(tmp_path / "cut", other_files | {DATA: other_files[DATA][:60_000]})
    with pytest.raises(ers_wsc.FormatError, match="cut/DAT"):
        ers_wsc.open_archive(tmp_path)
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        archive = ers_wsc.open_archive(tmp_path, errors="warn")
    assert_holds(archive, products + other_products[:2])
    assert [str(warning.message) for warning in caught] == list(map(str, archive.issues))


def test_convert_keeps_repeats_unless_it_merges(tmp_path, products, cli):
    later = copy.deepcopy(products[:2])
    later[1].start -= timedelta(days=1)
    for name, chosen in {"a": products, "b": later}.items():
        SyntheticTape(chosen).write(tmp_path / "in" / name)
    status, output, error = cli("convert", tmp_path / "in", "-o", tmp_path / "all.parquet")
    assert (status, "14 products" in output, error.count("--merge")) == (0, True, 1)
    assert cli("convert", tmp_path / "in", "-o", tmp_path / "once.parquet", "--merge")[0] == 0
    table = pd.read_parquet(tmp_path / "once.parquet")[::361]
    assert list(table.time.dt.tz_localize(None)) == [p.start for p in (later[1], *products)]
    assert [name[-12] for name in table.source] == ["b"] + ["a"] * 12


def test_during_on_the_command_line(folder, cli):
    for arguments, count in (
        (["--during", "1993-03-13", folder], 5),
        (["--during", "1993-03-14", "..", folder], 8),
        ([folder, "--during=1992,1993"], 12),
    ):
        assert json.loads(cli("info", "--json", *arguments)[1])["tapes"][0]["products"] == count


def test_a_summary_for_notebooks(tmp_path, files):
    folder = write(tmp_path / "<b>", files)
    for products in (open_quietly(folder), ers_wsc.open_archive(folder)):
        shown = products._repr_html_()
        assert "1993-03-13 23:55:07 to 1993-03-14 00:08:10 UTC" in shown
        assert ("Kiruna" in shown, "&lt;b&gt;" in shown, "<b>" in shown) == (True, True, False)


@pytest.mark.parametrize("source", [3, None, b"bytes", {"time": 1}, pd.DataFrame({"a": [1]}), [3]])
def test_sources_of_the_wrong_kind(source):
    with pytest.raises(TypeError, match="a Tape or an Archive"):
        ers_wsc.open_archive(source)


def test_an_option_never_swallows_an_input(tmp_path, files, other_files, cli, monkeypatch):
    monkeypatch.chdir(write(tmp_path, prefixed("1993/03/", files) | prefixed("1994/", other_files)))

    def wrote(*words):
        return cli("convert", *words, "-o", "a.csv", "--overwrite")[1][:8]

    assert wrote("--during", "1993", "1993/03", "1994") == "Wrote 15"
    assert wrote("1993", "1994", "--during", "1993", "1994") == "Wrote 15"
    assert wrote("--variables", "kp", "sigma0", "1993", "1994") == "Wrote 15"
    assert wrote("--during", "1991", "--during", "1993-04", "./1993", "1994") == "Wrote 3 "
    status, _, error = cli("info", "--during", "1993", "1994", "1993")
    assert (status, "put the inputs first" in error) == (2, True)


def test_a_salvage_says_that_an_input_holds_no_tape(tmp_path, folder):
    (tmp_path / "void").mkdir()
    sources = np.array([str(folder), str(tmp_path / "void")])
    assert len(with_one_warning(sources, "void: holds no WSC.FDC tape", errors="warn")) == 12


def test_a_tape_with_no_leader_leaves_the_others_their_entries(tmp_path, files, other_files):
    write(tmp_path, prefixed("a/", files) | {f"b/{DATA}": other_files[DATA]})
    with pytest.warns(ers_wsc.TapeWarning):
        archive = ers_wsc.open_archive(tmp_path)
    assert [entry is not None for entry in archive.catalogue] == [True] * 12 + [False] * 3


def test_a_notebook_counts_the_tapes_only_if_there_are_several(tmp_path, files, other_files):
    write(tmp_path, prefixed("a/", files) | prefixed("b/", other_files))
    assert re.search(r"Tapes</th><td [^>]*>2<", ers_wsc.open_archive(tmp_path)._repr_html_())
    assert "Tapes" not in ers_wsc.open_archive(tmp_path / "a")._repr_html_()
