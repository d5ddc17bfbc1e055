import json
import subprocess
import sys

import numpy as np
import pytest

import ers_wsc
from tests.support import expected, patched, write
from tools.tapes.tape_builder import DATA, VOLUME, SyntheticTape


def in_new_python(code, *arguments):
    return subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=False
    )


def test_info(folder, products, cli):
    status, output, _ = cli("info", folder)
    assert status == 0
    for text in (
        "SYNTHETIC01",
        "12 (big-endian",
        "23:55:07 to 1993-03-14 00:08:10",
        "358.00 to 1.60",
    ):
        assert text in output
    [summary] = json.loads(cli("info", folder, "--json")[1])["tapes"]
    speed = expected(products)["wind_speed"]
    assert (summary["products"], summary["start"]) == (12, "1993-03-13T23:55:07.123Z")
    assert summary["bbox"] == [358, -12, 1.6, 35.6]
    assert summary["cells_with_wind"] == np.isfinite(speed).sum()
    assert summary["mean_wind_speed"] == pytest.approx(np.nanmean(speed))


def test_info_on_many_tapes_and_selections(tmp_path, folder, other_files, cli):
    write(tmp_path / "z", other_files)

    def counts(*arguments):
        return [
            tape["products"] for tape in json.loads(cli("info", "--json", *arguments)[1])["tapes"]
        ]

    assert counts(tmp_path) == [12, 3]
    assert counts(*folder.iterdir()) == [12]
    assert counts("--time", "1993-03-14", "1993-03-15", tmp_path) == [7, 0]
    assert counts("--time", "..,1993-03-14", "--bbox", "-9,0,9,90", folder) == [2]
    assert "Products    0" in cli("info", SyntheticTape([]).write(tmp_path / "empty"))[1]


def test_dump_headers(folder, cli):
    lines = cli("dump", folder)[1].splitlines()
    assert {
        "volume.created = 1993-03-19T08:09:10.110Z",
        "file_pointers[1].num_records = 13",
        "catalogue_records[1].entries[1].station = KS (kiruna)",
        "products[11].mph.state_vector.y = -12345.67 m",
        "products[0].sph.table_ids.meteo = 349",
        "null_volume.local_use = -",
    } <= set(lines)
    [tape] = json.loads(cli("dump", folder, "--json")[1])["tapes"]
    assert [len(record["entries"]) for record in tape["catalogue_records"]] == [10, 2]
    assert tape["products"][0]["mph"]["station_code"] == {"code": 1, "name": "kiruna"}


def test_dump_one_product(folder, products, cli):
    output = cli("dump", folder, "--product", -1, "--json")[1]
    assert "NaN" not in output
    for name, values in json.loads(output)["tapes"][0]["cells"].items():
        np.testing.assert_array_equal(np.array(values, float), expected(products)[name][-1])
    table = cli("dump", folder, "--product", 0)[1].split("\n\n")[1].splitlines()
    assert len(table) == 1 + 361
    assert table[21].split()[:5] == ["1", "1", "21", "-11.8", "358.2"]


@pytest.mark.parametrize("command", ["info", "dump"])
def test_salvage(tmp_path, files, cli, command):
    write(tmp_path, files | {DATA: files[DATA][:60_000]})
    status, output, error = cli(command, tmp_path)
    assert (status, output) == (1, "")
    assert "record 4, byte offset 50904" in error
    status, output, error = cli(command, tmp_path, "--salvage", "--json")
    assert (status, len(json.loads(output)["tapes"])) == (0, 1)
    assert error.startswith("ers-wsc: warning: ")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ([], 2, "required"),
        (["info", "absent"], 2, "absent: No such file"),
        (["info", __file__], 1, "not part of a WSC.FDC tape"),
        (["dump", ".", "--product", "12"], 2, "no product 12"),
        (["info", ".", "--time", "soon", ".."], 2, "'soon' is not a time"),
        (["info", ".", "--bbox", "0,9,1,1"], 2, "south <= north"),
        (["info", "nonesuch://tape"], 2, "nonesuch"),
    ],
)
def test_mistakes(folder, cli, monkeypatch, arguments, status, cause):
    monkeypatch.chdir(folder)
    done = cli(*arguments)
    assert done[:2] == (status, "")
    assert cause in done[2]


def test_help_and_version(cli):
    assert cli("--version") == (0, f"ers-wsc {ers_wsc.__version__}\n", "")
    for command in ("info", "dump", "validate", "convert", "plot"):
        assert command in cli("--help")[1]
        assert cli(command, "--help")[1].startswith(f"usage: ers-wsc {command}")


def test_control_characters_are_escaped(tmp_path, files, cli):
    files[VOLUME] = patched(files[VOLUME], 60, b"\x1b[2J\x9b\x07\r")
    write(tmp_path, {f"\x1b{name}": content[:60_000] for name, content in files.items()})
    for arguments in (
        ["info"],
        ["validate"],
        *([c, "--salvage", *j] for c in ("info", "dump") for j in ([], ["--json"])),
    ):
        text = "".join(cli(*arguments, tmp_path)[1:])
        assert text.replace("\n", "").isprintable()
        assert "1b" in text


def test_closed_pipe(folder):
    command = [sys.executable, "-m", "ers_wsc", "dump", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_core_and_light_commands_import_only_numpy_and_kaitai(folder):
    code = """if True:
        import sys
        before = set(sys.modules)
        from ers_wsc._cli import main
        for command in ("info", "dump", "validate"):
            main([command, sys.argv[1]])
        new = {name.partition(".")[0] for name in set(sys.modules) - before}
        print(*sorted(n for n in new - {*sys.stdlib_module_names, "cython_runtime"}
                     if n[0] != "_"), file=sys.stderr)
    """
    assert in_new_python(code, folder).stderr == "ers_wsc ers_wsc_generated kaitaistruct numpy\n"


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("matplotlib", ["plot", "-o", "a.png"], "plot"),
        ("tqdm", ["convert", "-o", "a.csv"], "convert"),
        ("netCDF4", ["convert", "-o", "a.nc"], "convert"),
        ("fsspec", ["info", "memory://tape"], "remote"),
    ],
)
def test_a_missing_extra_gives_the_command(folder, module, arguments, extra):
    done = in_new_python(
        f"import sys; sys.modules[{module!r}] = None; import ers_wsc.__main__", *arguments, folder
    )
    assert done.returncode == 2
    assert done.stderr.endswith(f'is not installed. Run: pip install "ers-wsc[{extra}]"\n')


@pytest.mark.parametrize("command", ["grid", "passes"])
def test_a_command_without_time_names_during(folder, tmp_path, cli, command):
    status, _, said = cli(command, folder, "-o", tmp_path / "a.nc", "--time", "1993", "1994")
    assert (status, "use --during START END" in said) == (2, True)
