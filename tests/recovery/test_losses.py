"""Every loss is reported: each hole, each missing product, and each file that came out empty."""

import bz2
import json
import random
import struct
import zlib

import pytest

import ers_wsc
from tests.support import assert_holds, at, open_quietly, patched, spliced, write
from tools.tapes import framings
from tools.tapes.tape_builder import DATA, LEADER, RECORD_LENGTH, SyntheticTape, random_products

# Products 2 and 3, and product 8, start at these times.
TIMES = ["1993-03-13T23:57:29Z", "1993-03-13T23:58:40Z", "1993-03-14T00:04:37Z"]
TWO_HOLES = {
    "cut": lambda d: spliced(spliced(d, at(8, 999), 3), at(2, 999), 20_000),
    "wiped": lambda d: patched(patched(d, at(8, 999), bytes(512)), at(2, 999), bytes(20_000)),
    "whole records": lambda d: spliced(spliced(d, at(8), RECORD_LENGTH), at(2), 2 * RECORD_LENGTH),
}


@pytest.mark.parametrize("kind", TWO_HOLES)
def test_each_hole_and_each_missing_product(tmp_path, files, products, cli, kind):
    folder = write(tmp_path, files | {DATA: TWO_HOLES[kind](files[DATA])})
    report = json.loads(cli("validate", folder, "--json")[1])
    assert report["tapes"][0]["missing"] == [
        {"start_time": time, "product_id": products[place].id.hex()}
        for time, place in zip(TIMES, (2, 3, 8), strict=True)
    ]
    holes = [f for f in report["findings"] if f["message"].startswith("expected")]
    assert {4, 10} <= {hole["record"] for hole in holes}
    assert {finding["count"] for finding in report["findings"]} == {1}

    text = cli("validate", folder)[1]
    assert f"9 products; 3 missing: {TIMES[0]} to {TIMES[1]}, {TIMES[2]}\n" in text
    warned = cli("info", folder, "--salvage")[2]
    assert f"2 products are missing, from {TIMES[0]} to {TIMES[1]}" in warned
    assert f"the product for {TIMES[2]} is missing" in warned


def test_a_skipped_product_is_not_missing(tmp_path, products, cli):
    products[4].header = {(38, 38): 18}
    files = SyntheticTape(products).files()
    write(tmp_path, files | {DATA: files[DATA][: at(11)]})
    [tape] = json.loads(cli("validate", tmp_path, "--json")[1])["tapes"]
    assert [product["product_id"] for product in tape["missing"]] == [products[11].id.hex()]


def test_extract_discards_a_spliced_product(tmp_path, files, products, cli):
    folder = write(tmp_path / "in", files | {DATA: spliced(files[DATA], 40_000, RECORD_LENGTH)})
    assert cli("extract", folder, "-o", tmp_path / "out")[0] == 1
    status, _, warned = cli("extract", folder, "-o", tmp_path / "out", "--salvage")
    assert (status, "2 products are missing" in warned) == (0, True)
    assert_holds(ers_wsc.open(tmp_path / "out"), products[:1] + products[3:])


def test_extract_keeps_the_entry_of_a_product_in_doubt(tmp_path, files, cli):
    """No byte is shifted here, because the second half of a product was overwritten in place."""
    data = patched(files[DATA], at(1, 6000), files[DATA][at(7, 6000) : at(8)])
    folder = write(tmp_path / "in", files | {DATA: data})
    assert "may be damaged" in cli("extract", folder, "-o", tmp_path / "out")[2]
    assert (tmp_path / "out" / LEADER).read_bytes()[512:] == files[LEADER][512:]
    assert "is not a corner of the product" in cli("validate", tmp_path / "out")[1]


@pytest.mark.parametrize("command", ["info", "dump", "convert", "extract", "assumptions"])
def test_every_command_warns_of_extra_bytes(tmp_path, files, cli, command):
    noise = random.Random(0).randbytes(100_000).replace(b"\x1f", b"x")
    folder = write(tmp_path / "in", {"all": b"".join(files.values()) + noise})
    output = ["-o", tmp_path / "out.csv"] if command in ("convert", "extract") else []
    status, _, warned = cli(command, folder, *output)
    assert (status, "100,000 bytes are not part of the tape's files" in warned) == (0, True)


def test_long_padding_before_a_length_word_is_not_extra_bytes(tmp_path, files, products):
    def frame(record, _):
        return framings.padded(len(record).to_bytes(4) + record, 65536)

    write(tmp_path, {"all": b"".join(framings.framed(c, frame) for c in files.values())})
    assert_holds(ers_wsc.open(tmp_path), products)


@pytest.mark.parametrize(("flag", "pack"), [(1, zlib.compress), (2, bz2.compress)])
def test_a_compressed_het_image(folder, other_files, flag, pack):
    image, previous = b"", 0
    for record in framings.records(b"".join(other_files.values())):
        block = pack(record)
        image += struct.pack("<HHH", len(block), previous, 0xA0 | flag) + block
        previous = len(block)
    with pytest.warns(ers_wsc.TapeWarning, match="reel.het: .*not examined.*`hetupd -d`"):
        ers_wsc.open(write(folder, {"reel.het": image}))


def test_a_file_of_zeros_looks_like_a_failed_read(folder):
    write(folder, {"reel.tap": bytes(100_000), "small": bytes(512), "empty": b""})
    with pytest.warns(ers_wsc.TapeWarning, match="reel.tap: .*failed read") as caught:
        ers_wsc.open(folder)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (bytes(99_999), "has only zeros")],
    ids=["empty", "zeros"],
)
def test_a_data_file_that_came_out_empty(tmp_path, files, content, cause):
    write(tmp_path, files | {DATA: content})
    for source in (tmp_path, tmp_path / LEADER):
        [finding] = ers_wsc.validate(source)
        assert (finding.severity, finding.file) == ("error", str(tmp_path / DATA))
        with pytest.raises(ers_wsc.FormatError, match=f"^[^\n]*{DATA}: {cause}"):
            open_quietly(source)


def test_a_product_is_missing_although_its_entry_is_lost_too(tmp_path, cli):
    products = random_products(100)
    files = SyntheticTape(products).files()
    files[LEADER] = spliced(files[LEADER], 512 + 2 * 1660, 1660)
    files[DATA] = spliced(files[DATA], at(28), 3 * RECORD_LENGTH)
    time = f"{products[30].start:%Y-%m-%dT%H:%M:%S}Z"
    text = cli("validate", write(tmp_path, files))[1]
    assert f"97 products; 3 missing, of which 1 has a known time: {time}\n" in text
    (tmp_path / LEADER).unlink()
    assert "97 products; 3 missing\n" in cli("validate", tmp_path)[1]


def test_a_run_of_missing_products_is_counted_and_each_hole_stays_apart(tmp_path, files):
    write(tmp_path, files | {DATA: TWO_HOLES["whole records"](files[DATA])})
    findings = ers_wsc.validate(tmp_path)
    assert [each.count for each in findings if each.field == "sequence_number"] == [1, 1]
    run, single = (each.message for each in findings if each.field == "entries")
    assert "or the next 1, so 2 products are missing" in run
    assert TIMES[2] in single


@pytest.mark.parametrize("codes", [bytes(4), b"    "])
def test_a_header_with_no_type_codes_is_not_a_record(tmp_path, files, codes):
    blank = (14).to_bytes(4) + codes + (360).to_bytes(4) + b"x" * 348
    data = spliced(files[DATA], at(12), 0, blank) + files[DATA][at(11) :]
    with pytest.raises(ers_wsc.FormatError, match="type_codes"):
        open_quietly(write(tmp_path, files | {DATA: data}))
