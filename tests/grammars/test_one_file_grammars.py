"""A grammar for one file fails on the other files, and accepts any valid file of its own kind."""

import io
import itertools
import os

import pytest
from kaitaistruct import EndOfStreamError, KaitaiStream, KaitaiStructError, ValidationFailedError

from ers_wsc_generated.ceos_record_header import CeosRecordHeader
from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_null_volume import ErsWscNullVolume
from ers_wsc_generated.ers_wsc_product import ErsWscProduct
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory
from tests.support import at, patched, spliced
from tools import ROOT
from tools.tapes.tape_builder import (
    DATA,
    LEADER,
    NULL,
    VOLUME,
    SyntheticTape,
    product_record,
    record,
)

PARSERS = {
    VOLUME: ErsWscVolumeDirectory,
    LEADER: ErsWscLeader,
    DATA: ErsWscData,
    NULL: ErsWscNullVolume,
}
PAIRS = list(itertools.permutations(PARSERS, 2))
ADVICE = r"ers_wsc\.ksy reads any file"
FILE_NUMBER = 44  # The number is in bytes 45-48, and the name follows in bytes 49-64.


@pytest.mark.parametrize("count", [0, 2])
@pytest.mark.parametrize(("grammar", "file"), PAIRS)
def test_another_file_fails(products, grammar, file, count):
    with pytest.raises(ValidationFailedError, match=ADVICE):
        PARSERS[grammar].from_bytes(SyntheticTape(products[:count]).files()[file])


@pytest.mark.parametrize("grammar", [VOLUME, LEADER, DATA])
def test_a_file_that_runs_into_another_fails(files, grammar):
    with pytest.raises(ValidationFailedError, match=ADVICE):
        PARSERS[grammar].from_bytes(files[grammar] + files[NULL])


@pytest.mark.parametrize(("grammar", "file"), [(DATA, LEADER), (LEADER, DATA)])
def test_records_give_away_a_file_with_no_name(files, grammar, file):
    with pytest.raises(ValidationFailedError, match=ADVICE):
        PARSERS[grammar].from_bytes(patched(files[file], FILE_NUMBER, b" " * 20))


@pytest.mark.parametrize("file", PARSERS)
def test_no_file_is_a_bare_product(files, file):
    with pytest.raises(ValidationFailedError, match=ADVICE):
        ErsWscProduct.from_bytes(files[file])


@pytest.mark.parametrize(
    "header",
    [{(38, 38): 18}, {(25, 28): bytes((63, 192, 18, 18))}],
    ids=["EWII", "id like a header"],
)
def test_an_odd_bare_product_parses(products, header):
    products[0].header = {(21, 37): products[0].id, **header}
    product = ErsWscProduct.from_bytes(bytes(product_record(products[0], 2)[20:]))
    assert product.mph.start_time == "13-MAR-1993 23:55:07.123"


@pytest.mark.parametrize(("file", "records"), [(LEADER, 3), (DATA, 13)])
@pytest.mark.parametrize(
    "naming", [b" " * 20, b"\xff" * 20, b"   1ERS1.WSC.FDCLEAD", b"   2ERS1.WSC.FDCDTOP"]
)
def test_a_descriptors_name_and_number_may_vary(files, file, records, naming):
    parsed = PARSERS[file].from_bytes(patched(files[file], FILE_NUMBER, naming))
    assert len(parsed.records) == records


@pytest.mark.parametrize("file", [LEADER, DATA])
@pytest.mark.parametrize("naming", [b"", b" " * 20], ids=["named", "blank"])
def test_an_empty_tape_parses(file, naming):
    content = patched(SyntheticTape([]).files()[file], FILE_NUMBER, naming)
    (only,) = PARSERS[file].from_bytes(content).records
    assert only.descriptor.fixed.format_document == "CEOS-LBR-CCT"


@pytest.mark.parametrize("codes", [(18, 63, 18, 18), (200, 1, 2, 3)])
@pytest.mark.parametrize(("file", "second"), [(VOLUME, 360), (LEADER, 512), (DATA, at(0))])
def test_an_unknown_record_parses(files, file, second, codes):
    unknown = record(2, codes, 16, {(13, 16): "text"})
    for place, offset in enumerate((0, second)):
        records = PARSERS[file].from_bytes(spliced(files[file], offset, 0, unknown)).records
        assert records[place].other == b"text"


@pytest.mark.parametrize(
    ("length", "kept"), [(at(0, 4), 1), (at(0, 10), 1), (at(0, 500), 1), (at(2, 500), 3)]
)
def test_a_cut_file_parses_up_to_the_cut(files, length, kept):
    data = ErsWscData.__new__(ErsWscData)
    with pytest.raises(EndOfStreamError):
        data.__init__(KaitaiStream(io.BytesIO(files[DATA][:length])))
    assert len(data.records) == kept


def test_padding_after_a_descriptor_does_not_hide_it():
    data = ErsWscData.__new__(ErsWscData)
    with pytest.raises(KaitaiStructError):
        data.__init__(KaitaiStream(io.BytesIO(SyntheticTape([]).files()[DATA] + bytes(24))))
    assert data.records[0].descriptor.num_data_records.value == 0


def test_a_descriptor_alone_is_not_checked(files):
    assert ErsWscData.DataDescriptor.from_bytes(files[LEADER][12:512]).fixed.file_number.value == 1


@pytest.mark.parametrize("volume", ["ers1_44928", "ers2_59070", "ers2_77106"])
def test_real_sar_volumes(volume):
    folder = ROOT.parent / "shared/real-ceos" / volume
    if not folder.exists():
        pytest.skip("../shared is absent")
    content = {path.name.upper(): path.read_bytes() for path in folder.iterdir()}
    content[DATA] = content[DATA][:11644]  # Keep the descriptor; the next record is truncated.
    counts = [
        len(PARSERS[file].from_bytes(content[file]).records) for file in (VOLUME, LEADER, DATA)
    ]
    assert counts == [4, 5, 1]
    assert ErsWscNullVolume.from_bytes(content[NULL]).volume.num_records.value == 1
    for grammar, file in PAIRS:
        with pytest.raises(ValidationFailedError, match=ADVICE):
            PARSERS[grammar].from_bytes(content[file])


def test_headers_and_a_null_volume_parse_from_a_pipe(files):
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe:
        with open(writing, "wb") as into:
            into.write(files[VOLUME] + record(4, (18, 63, 18, 18), 360, {}) + files[NULL])
        stream = KaitaiStream(pipe)
        for number in (1, 2, 3, 4):
            header = CeosRecordHeader(stream)
            assert (header.sequence_number, len(stream.read_bytes(header.len_body))) == (
                number,
                348,
            )
        assert ErsWscNullVolume(stream).header.len_record == 360
