"""Containers written by real tools are read exactly, with no warning and no finding."""

import io
import subprocess

import pytest

import ers_wsc
from tests.sources.real_tools import FILE_BY_FILE, WHOLE_TAPE
from tests.support import assert_holds, assert_whole, needs, open_quietly, patched, zipped
from tools.tapes.tape_builder import SyntheticTape, random_products

pytestmark = pytest.mark.filterwarnings("error")


def cases(packings):
    return [
        pytest.param(each, id=name, marks=needs(*each.tools)) for name, each in packings.items()
    ]


# Sixty products are a megabyte, which is about ten blocks of the parallel bzip2 programs.
@pytest.fixture(params=[1, 60])
def products(request):
    return random_products(request.param)


@pytest.fixture
def tape(tmp_path, products):
    return SyntheticTape(products).write(tmp_path / "tape")


@pytest.mark.parametrize("packing", cases(WHOLE_TAPE))
def test_a_whole_tape(tmp_path, tape, products, packing):
    folder = packing.run(tape, tmp_path / "packed")
    [archive] = folder.iterdir()
    for source in (archive, folder, io.BytesIO(archive.read_bytes())):
        assert_whole(source, products)
    assert ers_wsc.validate(archive) == []


@pytest.mark.parametrize("packing", cases(FILE_BY_FILE))
def test_file_by_file(tmp_path, tape, products, packing):
    folder = packing.run(tape, tmp_path / "packed")
    for source in (folder, *folder.iterdir()):
        assert_whole(source, products)
        assert ers_wsc.validate(source) == []


@pytest.mark.parametrize("damage", ["cut", "zeroed block"])
@pytest.mark.parametrize(
    "tool", [pytest.param(tool, marks=needs(tool.split()[0])) for tool in ("bsdtar -xf", "7z x")]
)
def test_the_remedy_for_a_damaged_zip(tmp_path, damage, tool):
    products = random_products(60)
    packed = zipped(SyntheticTape(products).files())
    middle = len(packed) * 45 // 100
    packed = packed[:middle] if damage == "cut" else patched(packed, middle, bytes(512))
    (tmp_path / "t.zip").write_bytes(packed)
    with pytest.raises(ers_wsc.FormatError, match=f"`{tool}`.*--salvage"):
        ers_wsc.open(tmp_path / "t.zip", errors="warn")
    (tmp_path / "out").mkdir()
    subprocess.run([*tool.split(), "../t.zip"], cwd=tmp_path / "out", check=False)
    assert_holds(open_quietly(tmp_path / "out", errors="warn")[:15], products[:15])
