"""Whatever a release read exactly and silently, today's code reads exactly and silently.

Whatever it read exactly with a warning is still read exactly.
"""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.releases import corpus
from tools import ROOT
from tools.measure import releases

pytestmark = pytest.mark.releases


@pytest.fixture(scope="session")
def read_with(tmp_path_factory):
    """Gives a function that tries the whole corpus with the code of a checkout."""
    pickled = tmp_path_factory.mktemp("cases") / "cases.pickle"
    pickled.write_bytes(pickle.dumps(corpus.build(tmp_path_factory.mktemp("corpus"))))

    def read(checkout):
        output = tmp_path_factory.mktemp("results") / "results.pickle"
        command = [sys.executable, "-m", "tests.releases.read_corpus", pickled, output]
        subprocess.run(command, env=releases.environment(checkout), check=True)
        imported, results = pickle.loads(output.read_bytes())
        assert imported == [
            checkout / "src/ers_wsc/__init__.py",
            checkout / "generated/ers_wsc_generated/__init__.py",
        ]
        return results

    return read


@pytest.fixture(scope="session")
def today(read_with):
    """A future of today's results, so that they are read while a release reads its own."""
    with ThreadPoolExecutor() as pool:
        yield pool.submit(read_with, ROOT)


@pytest.fixture(scope="session")
def then(read_with, release, today):
    return read_with(release)


def promised(results, function):
    """The cases that were read exactly and silently, and that passed `function` as well."""
    return [
        case
        for case, failures in results.items()
        if failures["read"] is None and failures[function] is None
    ]


def is_exact(failure):
    return failure is None or failure.startswith("TapeWarning")


def is_the_known_warning(case, failure):
    """Tell whether a failure is one of two warnings that were added on purpose.

    They are of nodes that count up from another number than 1, and of extra bytes that could have
    held a product. A failure is a warning only if the values were exact.
    """
    kind, _ = case
    is_expected = (
        kind == "node numbers" or "40,000 bytes are not part of the tape's files" in failure
    )
    return is_expected and failure.startswith("TapeWarning")


def test_nothing_that_worked_is_broken(then, today):
    now, broken = today.result(), []
    for function in ("read", "open_archive", "validate"):
        for case in promised(then, function):
            failure = now[case][function]
            if failure is not None and not is_the_known_warning(case, failure):
                broken.append(f"{function} of {case}: {failure}")
    for case, failures in then.items():
        if is_exact(failures["read"]) and not is_exact(now[case]["read"]):
            broken.append(f"read of {case}: {now[case]['read']}")
    if broken:
        pytest.fail("\n".join(broken), pytrace=False)


def test_the_release_read_much_of_the_corpus(version, then):
    """Otherwise a fault in the corpus would leave nothing to compare."""
    functions = ["read", "validate"]
    unread_kinds = {"images"}
    # The generated copies are meant to go beyond what any release read.
    then = {case: v for case, v in then.items() if case[0] not in ("blocked", "framed twice")}
    if version != "0.1.0":
        functions.append("open_archive")
        unread_kinds = {"node numbers"}
    for function in functions:
        assert len(promised(then, function)) > len(then) / 2, function
    read_kinds = {kind for kind, _ in promised(then, "read")}
    assert read_kinds >= {kind for kind, _ in then} - unread_kinds
