"""Try a pickled corpus with whichever version of the package Python imports.

Run as `python -m tests.releases.read_corpus CORPUS RESULTS`. The results hold, for each case and
function, None if it was exact and silent, and otherwise what went wrong.
"""

import contextlib
import io
import pickle
import sys
import warnings
from pathlib import Path

import ers_wsc
import ers_wsc_generated
from tests.support import INTEGERS, assert_holds, assert_whole


class Pipe(io.BytesIO):
    def seekable(self):
        return False

    def seek(self, *_):
        raise io.UnsupportedOperation


@contextlib.contextmanager
def source_of(case):
    path = case.path
    if case.given_as == "open file":
        with path.open("rb") as file:
            yield file
    elif case.given_as == "relative":
        with contextlib.chdir(path.parent):
            yield path.name
    else:
        forms = {
            "path": lambda: path,
            "text": lambda: str(path),
            "URL": lambda: f"file://{path}",
            "BytesIO": lambda: io.BytesIO(path.read_bytes()),
            "pipe": lambda: Pipe(path.read_bytes()),
        }
        yield forms[case.given_as]()


def check_open(source, case):
    [built] = case.tapes
    if case.is_bare:
        with ers_wsc.open(source) as tape:
            assert_holds(tape, built.products)
            assert not tape.catalogue
    else:
        assert_whole(source, built.products, built.volume_id)


def check_find_tapes(source, case):
    for location, built in zip(ers_wsc.find_tapes(source), case.tapes, strict=True):
        assert_whole(location, built.products, built.volume_id)


def check_open_archive(source, case):
    products = [product for built in case.tapes for product in built.products]
    with ers_wsc.open_archive(source) as archive:
        assert_holds(archive, products)
        if not case.is_bare:
            assert [entry.product_id for entry in archive.catalogue] == [p.id for p in products]


def check_validate(source, case):
    findings = ers_wsc.validate(source)
    assert not findings, findings[0]


def failure(check, case):
    with warnings.catch_warnings(record=True) as caught, source_of(case) as source:
        warnings.simplefilter("always")
        # The collector may give this one during any later case.
        warnings.simplefilter("ignore", ResourceWarning)
        try:
            check(source, case)
        except Exception as error:
            return f"{type(error).__name__}: {error}"
    return f"{caught[0].category.__name__}: {caught[0].message}" if caught else None


def failures(case):
    read = check_open if len(case.tapes) == 1 else check_find_tapes
    checks = {"read": read, "open_archive": check_open_archive, "validate": check_validate}
    return {name: failure(check, case) for name, check in checks.items()}


if __name__ == "__main__":
    if [int(part) for part in ers_wsc.__version__.split(".")] < [0, 7]:
        INTEGERS["missing_packets"] = "i1"  # These releases return the stored type.
    cases = pickle.loads(Path(sys.argv[1]).read_bytes())
    results = {key: failures(case) for key, case in cases.items()}
    imported = [Path(package.__file__) for package in (ers_wsc, ers_wsc_generated)]
    Path(sys.argv[2]).write_bytes(pickle.dumps((imported, results)))
