"""A file that is named beside a tape only warns if it is unrelated. A broken one is an error."""

import pytest

import ers_wsc
from tests.support import assert_holds, write, zipped


def test_a_broken_zip_that_is_named_beside_a_tape_raises(folder, other_files):
    write(folder, {"more.zip": zipped(other_files)[:-200]})
    with pytest.raises(ers_wsc.FormatError, match=r"more\.zip.*damaged zip"):
        ers_wsc.open_archive(sorted(folder.iterdir()))


def test_an_unrelated_file_that_is_named_beside_a_tape_only_warns(folder, products):
    write(folder, {"README": b"Reel 7"})
    with pytest.warns(ers_wsc.TapeWarning, match="README"):
        assert_holds(ers_wsc.open_archive(sorted(folder.iterdir())), products)
