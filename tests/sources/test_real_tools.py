"""Containers as real tools write them give exact values, no warning and no finding."""

import io

import pytest

import ers_wsc
from tests.sources.real_tools import FILE_BY_FILE, WHOLE_TAPE
from tests.support import assert_whole, needs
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
