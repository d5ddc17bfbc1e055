"""generated/ers_uwi.ksy, compiled alone, reads a file of bare products."""

import io

import numpy as np
import pytest
import yaml
from kaitaistruct import EndOfStreamError, KaitaiStream, ValidationNotEqualError

from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from tests.grammars.test_one_file_grammars import PARSERS
from tests.support import PER_BEAM, open_quietly, patched, zipped
from tools.grammar.compiler import compile_grammars
from tools.grammar.generate import MERGED
from tools.tapes.tape_builder import DATA, product_record, record


def bare_product(product, order="big"):
    return bytes(product_record(product, 2, order)[20:])


def ewii(order="big", sizes=(0, 1, 260)):
    fields = dict(zip([(91, 94), (95, 98), (99, 102)], sizes, strict=True))
    length = 20 + 176 + sizes[0] + sizes[1] * sizes[2]
    fields |= {(38, 38): 18, (39, 39): 1}
    return bytes(record(2, (70, 11, 33, 50), length, fields, order)[20:])


def mixed_file(products):
    """Return products of both byte orders, with EWII products before, between and after them."""
    first, second, third = products[:3]
    pieces = [ewii(), bare_product(first), bare_product(second, "little")]
    pieces += [ewii("little", (30, 4, 256)), bare_product(third), ewii("little")]
    return b"".join(pieces)


def compiled(root_id):
    names, grammar = {}, yaml.safe_load(MERGED[root_id].read_text("utf-8"))
    exec(compile_grammars("python", {root_id: grammar})[f"{root_id}.py"], names)
    return names[root_id.title().replace("_", "")]


@pytest.fixture(scope="module")
def parser():
    return compiled("ers_uwi")


def assert_equals_the_reader(parsed, content):
    tape = open_quietly(io.BytesIO(content))
    assert [each.mph.product_id for each in parsed] == [each.mph.product_id for each in tape]
    cells = [cell for product in parsed for cell in product.cells]
    beams = [beam for cell in cells for beam in cell.beams]
    for name, wanted in tape.read().items():
        if name != "time":
            items, axis = (beams, 1) if name in PER_BEAM else (cells, -1)
            found = np.array([getattr(item, name) for item in items], float)
            np.testing.assert_array_equal(found, np.moveaxis(wanted, axis, -1).ravel(), name)


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("count", [1, 3])
def test_values(parser, products, order, count):
    content = b"".join(bare_product(product, order) for product in products[:count])
    parsed = parser.from_bytes(content).products
    assert not any(hasattr(product, "_m_cells") for product in parsed)
    assert [product.cells[0].latitude for product in parsed] == [-12, -8, -4][:count]
    assert_equals_the_reader(parsed, content)


def test_an_empty_file_has_no_products(parser):
    assert parser.from_bytes(b"").products == []


def test_an_ewii_product_is_stepped_over(parser, products):
    parsed = parser.from_bytes(mixed_file(products)).products
    assert [product.is_wind for product in parsed] == [False, True, True, False, True, False]
    assert_equals_the_reader([each for each in parsed if each.is_wind], mixed_file(products))


@pytest.mark.parametrize("left", [1, 17, 81, 82, 200, 342, 16947])
def test_a_cut_is_an_error_that_keeps_the_products_before_it(parser, products, left):
    content = b"".join(map(bare_product, products[:3]))[: 2 * 16948 + left]
    file = parser.__new__(parser)
    with pytest.raises(EndOfStreamError):
        file.__init__(KaitaiStream(io.BytesIO(content)))
    assert len(file.products) == 2
    with pytest.raises(EndOfStreamError):
        parser.from_bytes(bare_product(products[0]) + ewii()[: min(left, 435)])


def assert_points_to_extract(parser, content):
    with pytest.raises(ValidationNotEqualError, match="not a product; ers-wsc extract") as caught:
        parser.from_bytes(content)
    assert ".ksy" not in str(caught.value)


@pytest.mark.parametrize("size", [18, 81, 82, 176, 356, 16948])
@pytest.mark.parametrize("fill", [b"\0", b" "])
def test_padding_is_not_a_product(parser, products, fill, size):
    assert_points_to_extract(parser, bare_product(products[0]) + fill * size)


def test_a_tape_after_the_products_is_not_a_product(parser, products, files):
    assert_points_to_extract(parser, bare_product(products[0]) + files[DATA])


@pytest.mark.parametrize("type_code", [0x20, 8, 18])
@pytest.mark.parametrize("form", ["header", "zip"])
def test_a_header_or_a_zip_is_not_a_product(parser, products, form, type_code):
    """Byte 18 is the type of a product, but in a zip it is part of a checksum."""
    content = bare_product(products[0])
    content = b"A header ".ljust(800) + content if form == "header" else zipped({"a": content})
    assert_points_to_extract(parser, patched(content, 17, [type_code]))


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize(
    "sizes", [(40, 1, 260), (256, 0, 0), (0, 256, 3), (0, 0, 260), (166, 1, 1)]
)
def test_an_ewii_header_in_either_byte_order(parser, order, sizes):
    content = ewii(order, sizes)
    in_a_tape = record(2, (70, 11, 33, 50), 20 + len(content), {(21, 20 + len(content)): content})
    for product in (
        parser.from_bytes(content).products[0],
        ErsWscProduct.from_bytes(content),
        ErsWscData.from_bytes(bytes(in_a_tape)).records[0].data.product,
    ):
        assert (product.mph.len_sph, product.mph.num_cells, product.mph.len_cell) == sizes
        assert product.is_little_endian == (order == "little")


def test_a_wrong_cell_size_is_an_error(parser, products):
    products[1].header = {(99, 102): 408}
    with pytest.raises(ValidationNotEqualError, match="expected 46, but got 408"):
        parser.from_bytes(b"".join(map(bare_product, products[:2])))


def test_a_tapes_file_leads_to_the_other_grammar(parser, files):
    for content in (*files.values(), b"".join(files.values())):
        with pytest.raises(ValidationNotEqualError, match=r"ers_wsc\.ksy reads any file"):
            parser.from_bytes(content)


def test_bare_products_lead_from_the_other_grammars(products):
    products[1].header = {(21, 37): b"any id of 17 byte"}
    contents = mixed_file(products), bare_product(products[0]), bare_product(products[1], "little")
    for other in (compiled("ers_wsc"), *PARSERS.values()):
        for content in contents:
            with pytest.raises(ValidationNotEqualError, match=r"ers_uwi\.ksy reads a file of bare"):
                other.from_bytes(content)
    one = bare_product(products[0])
    assert not ErsWscProduct.from_bytes(one).remark
    assert "ers_uwi.ksy" in ErsWscProduct.from_bytes(one + one).remark


@pytest.mark.parametrize("orders", [("big", "big"), ("big", "little"), ("little", "big")])
def test_a_product_in_the_middle_of_a_stream_gives_its_own_cells(products, orders):
    content = b"".join(map(bare_product, products, orders))
    stream, parsed = KaitaiStream(io.BytesIO(content)), []
    for start in (0, 16948):
        stream.seek(start)
        parsed.append(ErsWscProduct(stream))
        assert stream.pos() == start + 342
    assert [product.cells[0].latitude for product in parsed] == [-12, -8]
    assert_equals_the_reader(parsed, content)
