"""Typed and scaled headers."""

from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ers_wsc
from ers_wsc._fields import number
from ers_wsc_generated.ceos_decimal import CeosDecimal
from ers_wsc_generated.ceos_integer import CeosInteger
from tests.support import open_quietly, patched, write
from tools.tapes.tape_builder import LEADER, VOLUME, SyntheticTape


def one_product(tmp_path, products, header=(), entry=(), order="big"):
    products[0].header, products[0].entry = dict(header), dict(entry)
    return open_quietly(SyntheticTape(products[:1], order).write(tmp_path))[0]


def test_volume_and_descriptors(folder):
    tape = ers_wsc.open(folder)
    assert tape.volume.logical_volume_id == tape.null_volume.logical_volume_id == "SYNTHETIC01"
    assert tape.volume.created == datetime(1993, 3, 19, 8, 9, 10, 110_000, UTC)
    assert tape.volume.local_use is None
    assert tape.volume.kaitai.num_records.text == "   3"
    assert (tape.volume.num_records, tape.null_volume.num_records) == (3, 1)
    assert [(p.file_class_code, p.num_records) for p in tape.file_pointers] == [
        ("WSCL", 3),
        ("DTOP", 13),
    ]
    assert tape.leader_descriptor.len_catalogue_record == 1660
    assert tape.data_descriptor.fixed.file_name == "ERS1.WSC.FDCDTOP"
    assert (tape.data_descriptor.len_line, tape.data_descriptor.len_cell) == (874, 46)


@pytest.mark.parametrize("order", ["big", "little"])
def test_product_headers(tmp_path, products, order):
    product = one_product(tmp_path, products, {(229, 232): -2, (257, 260): -2}, order=order)
    mph, sph = product.mph, product.sph
    assert mph.start_time == datetime(1993, 3, 13, 23, 55, 7, 123_000, UTC)
    assert (mph.product_type.name, mph.spacecraft.name) == ("wind", "ers_1")
    assert (mph.reference_clock, mph.software_version) == (4_000_000_000, (2, 5, 0, 1))
    assert (mph.state_vector.y, mph.state_vector.velocity_y) == (-12345.67, -1627.12345)
    assert mph.state_vector.kaitai.y_raw == -1_234_567
    assert (sph.centre_latitude, sph.centre_longitude, sph.heading) == (-10.2, 359.8, 348)
    assert [(s.centre, s.width) for s in sph.spectra] == [
        (-1406.4, 1640.8),
        (-1172, 234.4),
        (937.6, 703.2),
    ]
    assert [(n.in_phase, n.quadrature) for n in sph.noise[:2]] == [
        (225.225, None),
        (233.233, 237.237),
    ]
    assert [c.level for c in sph.calibration] == [249.249, 253.253, None]
    ids = sph.table_ids
    assert (ids.global_threshold, ids.meteo, ids.wind_extraction_configuration) == (263, 349, 357)


def test_catalogue(folder, products):
    tape = ers_wsc.open(folder)
    assert [entry.product_id for entry in tape.catalogue] == [product.id for product in products]
    entry = tape.catalogue[-1]
    assert entry == tape[11].catalogue_entry == tape[10:].catalogue[1] == tape.catalogue[10:][1]
    assert (entry.dataset_id, entry.revolution, entry.software_version) == (8712.0012, 8712, 2.5)
    assert (entry.north_east.latitude, entry.north_east.longitude) == (35.6, 1.6)
    assert entry.start_time == datetime(1993, 3, 14, 0, 8, 10, tzinfo=UTC)
    assert (entry.orbit_sense.name, entry.ambiguity_removal, entry.ambiguity_removal.name) == (
        "ascending",
        0,
        "autonomous",
    )
    unused = tape.catalogue_records[1].entries[2]
    assert {unused.product_id, unused.station, unused.ambiguity_removal, unused.start_time} == {
        None
    }


@pytest.mark.parametrize(
    ("code", "letters", "name"),
    [
        (3, "GS", "Gatineau"),
        (3, "  ", "Maspalomas"),
        (4, "XY", "Gatineau"),
        (5, "  ", "Frascati"),
        (6, "  ", "Prince Albert"),
        (77, "  ", None),
    ],
)
def test_station_name_prefers_the_catalogue(tmp_path, products, code, letters, name):
    product = one_product(tmp_path, products, {(64, 64): code}, {(113, 114): letters})
    assert (product.station, product.mph.station_code) == (name, code)


def test_unknown_letters_stay_letters(tmp_path, products):
    entry = one_product(tmp_path, products, entry={(113, 114): "PS", (83, 83): "?"}).catalogue_entry
    assert (entry.station, entry.orbit_sense) == ("PS", "?")


@pytest.mark.parametrize(
    ("text", "integer", "decimal"),
    [
        ("   2", 2, 2), ("12  ", 12, 12), ("-17", -17, -17), ("  +5", 5, 5), ("008", 8, 8),
        (" -0.05", None, -0.05), ("99999.9999", None, 99999.9999), (" .5", None, 0.5),
        *((bad, None, None) for bad in ("    ", "*****", " - ", " . ", "1 2", "1.2.")),
        *((bad, None, None) for bad in ("1_0", "1e3", "²", "--1", "1\0")),
    ],
)  # fmt: skip
def test_numbers_in_text(text, integer, decimal):
    content = text.encode("latin-1")
    assert (CeosInteger.from_bytes(content).value, CeosDecimal.from_bytes(content).value) == (
        integer,
        decimal,
    )


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("13-mar-1993 23:55:07.123", "1993-03-13T23:55:07.123"),
        (" 1-Dec-1991  9:05:00.   ", "1991-12-01T09:05"),
        ("29-FEB-1992 00:00:00.000", "1992-02-29"),
        ("30-JUN-1993 23:59:60.250", "1993-07-01T00:00:00.250"),
        ("3-MAR-1993 23:55:07.123", "1993-03-03T23:55:07.123"),
        ("13-MAR-93 23:55:07.123", "1993-03-13T23:55:07.123"),
        ("3-JAN-01 3:5:7.5", "2001-01-03T03:05:07.500"),
        ("13-MAR-1993 23:55:07\0\0\0\0", "1993-03-13T23:55:07"),
        ("13-MAR-1993 23:55:07.1\0\0", "1993-03-13T23:55:07.100"),
        ("13 March 1993 23:55:07", "1993-03-13T23:55:07"),
        ("13/03/1993 23:55:07", "1993-03-13T23:55:07"),
        ("1993-03-13T23:55:07.123Z", "1993-03-13T23:55:07.123"),
        ("30-JUN-93 23:59:60.25", "1993-07-01T00:00:00.250"),
        ("13-03-11 23:55:07", "NaT"),
        ("13-MAR-1993 23:55:0", "NaT"),
        ("13-MAR-1993 23:55:07+01", "NaT"),
        ("19930313T235507", "1993-03-13T23:55:07"),
        ("29-FEB-1993 00:00:00.000", "NaT"),
        ("00-MAR-1993 00:00:00.000", "NaT"),
        ("13-MRZ-1993 00:00:00.000", "NaT"),
        ("13-MAR-1993 24:00:00.000", "NaT"),
        ("13-MAR-1993 12:00:60.000", "NaT"),
        ("13-MAR-1993 1 :00:00.000", "NaT"),
        ("13-MAR-9993 00:00:00.000", "NaT"),
        (" " * 24, "NaT"),
        ("\xff" * 24, "NaT"),
    ],
)
def test_times(tmp_path, products, text, time):
    product, wanted = one_product(tmp_path, products, {(40, 63): text}), np.datetime64(time, "ms")
    np.testing.assert_array_equal(product.time, wanted)
    assert product.mph.start_time == (wanted.item() and wanted.item().replace(tzinfo=UTC))


def test_stray_bytes_and_blanks_in_text(tmp_path, files):
    volume = patched(patched(files[VOLUME], 128, b"ESPA\xd1A "), 120, b" 23736  ")
    tape = ers_wsc.open(write(tmp_path, files | {VOLUME: volume}))
    assert (tape.volume.country, tape.volume.created) == (
        "ESPAÑA",
        datetime(1993, 3, 19, 2, 37, 36, tzinfo=UTC),
    )


def test_fields_past_a_short_descriptor_are_absent(tmp_path, files):
    leader = patched(files[LEADER][:192], 8, (192).to_bytes(4)) + files[LEADER][512:]
    descriptor = ers_wsc.open(write(tmp_path, files | {LEADER: leader})).leader_descriptor
    assert (descriptor.num_catalogue_records, descriptor.num_attitude_records) == (2, None)


@given(
    st.from_regex(r" {0,4}[-+]?\d{0,10}(\.\d{0,6})? ?", fullmatch=True, alphabet=" +-.0123456789")
)
def test_plain_numbers_are_read_as_the_generated_parsers_read_them(text):
    stored = text.encode().rjust(1)
    for kind, parser in (("integer", CeosInteger), ("decimal", CeosDecimal)):
        found, wanted = number(stored, kind), parser.from_bytes(stored).value
        assert (found, type(found)) == (wanted, type(wanted))


def test_a_catalogue_equals_only_the_same_entries(folder):
    catalogue = ers_wsc.open(folder).catalogue
    assert catalogue == list(catalogue)
    assert catalogue != list(catalogue)[:-1]
    assert catalogue != 12


@pytest.mark.parametrize("letters", ["P", "\xd1S", "\x01S"])
def test_unknown_letters_keep_their_length(tmp_path, products, letters):
    entry = one_product(tmp_path, products, entry={(113, 114): letters.ljust(2)}).catalogue_entry
    assert entry.station == letters
