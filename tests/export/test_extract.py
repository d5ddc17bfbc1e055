"""Test `ers-wsc extract` and `write_tape`. Byte positions come from the specification."""

import errno
import io
import os
import subprocess
import sys
import warnings
from dataclasses import replace

import fsspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ers_wsc
from ers_wsc.export import _tape_records, write_tape
from ers_wsc_generated.ers_wsc_data import ErsWscData
from ers_wsc_generated.ers_wsc_leader import ErsWscLeader
from ers_wsc_generated.ers_wsc_null_volume import ErsWscNullVolume
from ers_wsc_generated.ers_wsc_volume_directory import ErsWscVolumeDirectory
from tests.support import (
    assert_holds,
    at,
    bare,
    open_quietly,
    patched,
    spliced,
    tarred,
    write,
    zipped,
)
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import (
    DATA,
    LEADER,
    NULL,
    VOLUME,
    SyntheticTape,
    catalogue_entry,
    random_products,
)

NO_TIME = {(40, 63): "?" * 24}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def stored_products(folder):
    data = (folder / DATA).read_bytes()
    return b"".join(data[start + 20 : start + 16968] for start in range(512, len(data), 16968))


def stored_entries(folder):
    leader = (folder / LEADER).read_bytes()
    slots = b"".join(leader[start + 20 : start + 1660] for start in range(512, len(leader), 1660))
    return [slot for at in range(0, len(slots), 164) if (slot := slots[at : at + 164]).strip()]


def part(entry, first, last):
    return entry[first - 21 : last - 20]


def write_quietly(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ers_wsc.TapeWarning)
        return write_tape(*arguments, **options)


def assert_clean(folder, count):
    """Check that `validate` finds nothing, and that the parsers find every record and count."""
    assert ers_wsc.validate(folder) == []
    files = held(folder)
    assert files.keys() == {VOLUME, LEADER, DATA, NULL}
    volume = ErsWscVolumeDirectory.from_bytes(files[VOLUME]).records
    leader = ErsWscLeader.from_bytes(files[LEADER]).records
    data = ErsWscData.from_bytes(files[DATA]).records
    assert ErsWscNullVolume.from_bytes(files[NULL]).volume.num_records.value == 1
    for records in (volume, leader, data):
        assert [r.header.sequence_number for r in records] == list(range(1, len(records) + 1))
    for record, records in zip(volume[1:], (leader, data), strict=True):
        assert record.pointer.num_records.value == len(records)
        assert record.pointer.last_record_number.value == len(records)
        assert record.pointer.len_longest_record.value == max(r.header.len_record for r in records)
    assert data[0].descriptor.num_data_records.value == len(data) - 1 == count
    assert leader[0].descriptor.num_catalogue_records.value == len(leader) - 1
    catalogue = [record.catalogue for record in leader[1:]]
    assert [c.catalogue_record_number.value for c in catalogue] == list(range(1, len(leader)))
    assert [c.num_used.value for c in catalogue] == [min(10, n) for n in range(count, 0, -10)]


def test_a_sound_tape_keeps_its_products_and_entries(folder, files, products, out, cli):
    assert cli("extract", folder, "-o", out) == (0, f"Wrote 12 products to {out}\n", "")
    assert_clean(out, 12)
    assert stored_products(out) == bare(files[DATA])
    assert stored_entries(out) == [catalogue_entry(product) for product in products]


def test_the_fixed_texts_are_the_specifications(folder, files, out):
    write_tape(folder, out)
    ours = held(out)
    for name, spans in {
        VOLUME: [(1, 32), (93, 112), (161, 260), (361, 720), (721, 828), (837, 856), (861, 1080)],
        LEADER: [(1, 12), (15, 32), (45, 512)],
        DATA: [(1, 8), (15, 32), (45, 268), (273, 512)],
        NULL: [(1, 32), (93, 112), (161, 260)],
    }.items():
        for first, last in spans:
            assert ours[name][first - 1 : last] == files[name][first - 1 : last], (name, first)


def test_the_volume_names_its_writer_and_no_other_origin(tmp_path, folder, other_files, out):
    other = write(tmp_path / "other", other_files)
    for sources, options, volume_id in (
        (folder, {}, "SYNTHETIC01"),
        ([folder, other], {}, None),
        ([folder, other], {"during": "1993-04", "merge": True}, "OTHER"),
        ([folder, io.BytesIO(bare(other_files[DATA]))], {}, None),
    ):
        write_tape(sources, out, overwrite=True, **options)
        tape = ers_wsc.open(out)
        for volume in (tape.volume, tape.null_volume):
            assert volume.software_release == "ers-wsc"
            assert volume.local_use == f"Written by ers-wsc {ers_wsc.__version__}"
            assert volume.logical_volume_id == volume_id
            origin = (volume.physical_volume_id, volume.country, volume.agency, volume.facility)
            assert {*origin, volume.created} == {None}


def test_a_copy_of_a_copy_is_the_same(tmp_path, files, out):
    write_tape(io.BytesIO(bare(files[DATA])), out)
    write_tape(out, tmp_path / "again")
    assert held(tmp_path / "again") == held(out)


def test_many_inputs_of_either_byte_order(tmp_path, files, products, other_files, other_products):
    inputs = write(tmp_path / "in", {"a.zip": zipped(other_files), "b.tar.gz": tarred(files, "gz")})
    assert write_tape(inputs, tmp_path / "given") == 15
    assert_clean(tmp_path / "given", 15)
    assert stored_products(tmp_path / "given") == bare(other_files[DATA]) + bare(files[DATA])

    with pytest.warns(ers_wsc.TapeWarning, match="15 products repeat"):
        assert write_tape([inputs, tmp_path / "given"], tmp_path / "merged", merge=True) == 15
    assert_clean(tmp_path / "merged", 15)
    assert_holds(ers_wsc.open(tmp_path / "merged"), products + other_products)


def test_repeats_are_kept_unless_merged(tmp_path, folder, files, out):
    with pytest.warns(ers_wsc.TapeWarning, match="--merge"):
        assert write_tape([folder, io.BytesIO(bare(files[DATA]))], out) == 24
    assert len(stored_entries(out)) == 24


def test_catalogue_records_fill_up_across_batches_and_tapes(tmp_path, out):
    products = random_products(531)
    for name, some in {"a": products[:7], "b": products[7:8], "c": products[8:]}.items():
        SyntheticTape(some).write(tmp_path / "in" / name)
    assert write_tape(tmp_path / "in", out) == 531
    assert_clean(out, 531)
    assert stored_entries(out) == [catalogue_entry(product) for product in products]


def test_selections(folder, products, out, cli):
    for options, wanted in (
        (["--time", "1993-03-14", ".."], products[5:]),
        (["--during", "1993-03-13"], products[:5]),
        (["--bbox", -5, -12, 5, -9], products[:1]),
    ):
        assert cli("extract", folder, "-o", out, "--overwrite", *options)[0] == 0
        assert_holds(ers_wsc.open(out), wanted)
    assert write_tape(ers_wsc.open(folder)[[7, 2]], out, overwrite=True) == 2
    assert_clean(out, 2)
    assert_holds(ers_wsc.open(out), [products[7], products[2]])


def test_an_empty_selection_is_an_empty_tape(folder, out):
    with pytest.warns(ers_wsc.TapeWarning, match="holds no products"):
        assert write_tape(folder, out, during="2001") == 0
    assert_clean(out, 0)


def test_a_url_with_storage_options(files, products, out):
    filesystem = fsspec.filesystem("memory")
    filesystem.pipe("/extract/tape.zip", zipped(files))
    options = {"fo": "/extract/tape.zip", "target_protocol": "memory"}
    try:
        assert write_tape("zip://", out, storage_options=options) == 12
    finally:
        filesystem.rm("/extract", recursive=True)
    assert_holds(ers_wsc.open(out), products)


def test_a_salvaged_tape(tmp_path, files, products, out, cli):
    data = spliced(files[DATA], at(3, 5000), 700)[: at(10, 99)]
    damaged = write(tmp_path / "damaged", files | {DATA: data})
    status, _, error = cli("extract", damaged, "-o", out)
    assert (status, "--salvage" in error, list(tmp_path.iterdir())) == (1, True, [damaged])

    status, _, error = cli("extract", damaged, "-o", out, "--salvage")
    assert (status, "record 5" in error) == (0, True)
    assert_clean(out, 9)
    kept = products[:3] + products[4:10]
    assert_holds(ers_wsc.open(out), kept)
    assert stored_entries(out) == [catalogue_entry(product) for product in kept]


def test_a_new_entry_holds_only_what_its_product_provides(out):
    windless = random_products(1)[0]
    windless.cells["wind_speed"][:] = windless.cells["wind_direction"][:] = 255
    products = [*orbit_products(2), windless]
    write_tape(io.BytesIO(bare(SyntheticTape(products, "little").files()[DATA])), out)
    assert_clean(out, 3)
    underivable = [(21, 31), (80, 82), (84, 92), (113, 114), (143, 171), (182, 184)]
    wanted = [catalogue_entry(replace(p, entry={(83, 83): "A"})) for p in products]
    for first, last in underivable:
        wanted = [patched(entry, first - 21, b" " * (last - first + 1)) for entry in wanted]
    assert stored_entries(out) == wanted


def test_new_entries_around_an_orbit(out):
    products = orbit_products(85)
    write_tape(io.BytesIO(bare(SyntheticTape(products).files()[DATA])), out)
    assert_clean(out, 85)
    for product, entry, parsed in zip(
        products, stored_entries(out), ers_wsc.open(out).catalogue, strict=True
    ):
        assert part(entry, 83, 83).decode() == product.entry[83, 83]
        south, north = (
            (parsed.south_west, parsed.south_east),
            (parsed.north_west, parsed.north_east),
        )
        assert max(c.latitude for c in south) <= min(c.latitude for c in north)
        assert all((east.longitude - west.longitude) % 360 < 180 for west, east in (south, north))


@pytest.mark.parametrize(
    ("where", "stored", "field"),
    [
        ((134, 136), 360, "num_invalid_cells"),
        ((132, 133), 18, "num_lines"),
        ((172, 176), " 1.00", "max_wind_speed"),
        ((177, 181), "x.y", "mean_wind_speed"),
        ((32, 37), " 45.00", "south_west.latitude"),
        ((74, 79), "999.00", "north_east.longitude"),
        ((115, 131), "ANOTHER", "product_id"),
        ((93, 112), "garbled", "start_time"),
    ],
)
def test_an_entry_that_disagrees_is_corrected_with_a_warning(
    tmp_path, products, out, where, stored, field
):
    wrong = [replace(p, entry={where: stored}) if p.number == 5 else p for p in products]
    source = SyntheticTape(wrong).write(tmp_path / "in")
    with pytest.warns(ers_wsc.TapeWarning) as caught:
        write_tape(source, out)
    [message] = [str(w.message) for w in caught if "the copy has" in str(w.message)]
    assert f"{LEADER}, record 2, byte offset {512 + 4 * 164 + where[0] - 1}, {field}" in message
    assert_clean(out, 12)
    assert stored_entries(out) == [catalogue_entry(product) for product in products]


def test_an_underivable_field_is_kept_unless_it_is_unreadable(tmp_path, products, out):
    rounded_up = "13/MAR/1993 23:55:08"
    kept = {(93, 112): rounded_up, (143, 145): 77, (134, 136): "", (113, 114): "XX"}
    source = SyntheticTape([replace(products[0], entry=kept | {(88, 92): "87?2"})])
    with pytest.warns(ers_wsc.TapeWarning, match="revolution: '87.2'.*the copy has a blank"):
        write_tape(source.write(tmp_path / "in"), out)
    assert stored_entries(out) == [
        catalogue_entry(replace(products[0], entry=kept | {(88, 92): ""}))
    ]


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.integers(512 + 12, 512 + 20 + 4 * 164),
            st.sampled_from([b"0", b"7", b"-", b".", b" ", b"\0", b"\xff", b"99999", b" " * 20]),
        ),
        max_size=12,
    )
)
def test_any_catalogue_comes_out_clean(tmp_path_factory, changes):
    files = SyntheticTape(random_products(4)).files()
    for offset, new in changes:
        files[LEADER] = patched(files[LEADER], offset, new)
    out = tmp_path_factory.mktemp("out")
    write_quietly(io.BytesIO(b"".join(files.values())), out)
    assert_clean(out, 4)


@pytest.mark.parametrize("has_catalogue", [False, True])
@pytest.mark.parametrize("merge", [False, True])
def test_only_the_products_own_faults_remain(products, out, has_catalogue, merge):
    for index in (2, 6):
        products[index].header = NO_TIME
    products[4].cells["latitude"][0, 0] = 95_000
    files = SyntheticTape(products).files()
    source = b"".join(files.values()) if has_catalogue else bare(files[DATA])
    assert write_quietly(io.BytesIO(source), out, merge=merge) == 12
    found = {(os.path.basename(i.file), i.field, i.count) for i in ers_wsc.validate(out)}
    assert found == {(DATA, "mph.start_time", 2), (DATA, "latitude", 1)}
    timeless = stored_entries(out)[10 if merge else 2]
    wanted = part(catalogue_entry(products[2]), 93, 112) if has_catalogue else b" " * 20
    assert (part(timeless, 93, 112), part(timeless, 115, 131)) == (wanted, products[2].id)


def test_another_node_numbering_is_copied_only_where_it_can_be_read_back(tmp_path, out):
    products = random_products(9)
    for product in products[3:6]:
        product.cells["node_number"][:] = 0
    tapes = [SyntheticTape(products[at : at + 3]).write(tmp_path / str(at)) for at in (0, 3, 6)]
    with pytest.raises(ers_wsc.FormatError, match=f"3.{DATA}: has an unusual node numbering"):
        write_quietly(tapes, out)
    assert not out.exists()
    assert write_quietly(tapes[1], out) == 3
    assert_holds(open_quietly(out), products[3:6])


def test_a_count_too_wide_for_its_field_is_blank():
    assert _tape_records.data_descriptor(999_999)[180:192] == b"999999 16968"
    assert _tape_records.data_descriptor(1_000_000)[180:192] == b"       16968"
    assert _tape_records.volume_directory(1_000_000, ())[820:828] == b" 1000001"
    records = _tape_records.catalogue(np.full((11, 164), ord("x"), np.uint8), 9998)
    assert (records[12:20], records[1660 + 12 : 1660 + 20]) == (b"9999  10", b"       1")
    assert int.from_bytes(records[1660:1664]) == 10_001
    assert [_tape_records.overflowing(count) for count in (99_990, 99_991, 1_000_000)] == [
        [],
        ["catalogue_record_number"],
        ["catalogue_record_number", "num_data_records"],
    ]


def test_an_input_is_never_replaced(tmp_path, folder, files, cli, monkeypatch):
    (tmp_path / "link").symlink_to(folder)
    monkeypatch.chdir(folder)
    for source in (".", folder / LEADER, tmp_path, tmp_path / "link", folder.as_uri()):
        for target in (".", tmp_path / "link"):
            status, _, error = cli("extract", source, "-o", target, "--overwrite")
            assert (status, "contains one of the inputs" in error) == (2, True)
    with (folder / DATA).open("rb") as file:
        for source in (file, ers_wsc.open(folder)[:2], ers_wsc.open_archive(folder)):
            with pytest.raises(ValueError, match="contains one of the inputs"):
                write_quietly(source, folder, overwrite=True)
    assert held(folder) == files


def test_an_output_within_an_input_is_not_read(folder):
    (folder / "clean").mkdir()
    assert write_tape(folder, folder / "clean") == 12


def test_only_a_tape_is_replaced_and_only_when_asked(folder, out, cli):
    write_tape(ers_wsc.open(folder)[:1], out)
    status, _, error = cli("extract", folder, "-o", out)
    assert (status, "--overwrite" in error) == (2, True)
    (out / "notes.txt").write_text("precious")
    status, _, error = cli("extract", folder, "-o", out, "--overwrite")
    assert (status, "contains notes.txt" in error, len(ers_wsc.open(out))) == (2, True, 1)


def test_a_failed_write_keeps_the_earlier_tape(folder, out, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "full")

    write_tape(ers_wsc.open(folder)[:1], out)
    before = held(out)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="was not written"):
        write_tape(folder, out, overwrite=True)
    assert held(out) == before


@pytest.mark.parametrize("command", [["extract", "-o", "out"], ["assumptions"]], ids=lambda c: c[0])
def test_the_core_install_is_enough(tmp_path, folder, command):
    code = """
import sys
before = set(sys.modules)
from ers_wsc._cli import main
assert main() == 0
names = {name.partition(".")[0] for name in set(sys.modules) - before}
names.discard("cython_runtime")  # It is a part of numpy 1.
print(*sorted(n for n in names - sys.stdlib_module_names if n[0] != "_"), file=sys.stderr)
"""
    arguments = [sys.executable, "-c", code, *command, folder]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stderr == "ers_wsc ers_wsc_generated kaitaistruct numpy\n"
