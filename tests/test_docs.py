"""The examples in the docs run, and their links lead somewhere."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import ers_wsc
from tests.support import expected
from tools import ROOT
from tools.tapes.example_tape import example_tape

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md", "docs/extract.md"])
def test_examples(page, tmp_path, monkeypatch, cli):
    shutil.copytree(ROOT / "examples/tape", tmp_path / "examples/tape")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"(?ms)^```(pycon|python|console)\n(.*?)^```", (ROOT / page).read_text("utf-8")
    )
    assert blocks
    names = {}
    for kind, text in blocks:
        if kind == "python":
            exec(text, names)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
            report = []
            assert (
                not doctest.DocTestRunner().run(test, out=report.append, clear_globs=False).failed
            ), report
            names = test.globs
        else:
            for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", text):
                program, *arguments = shlex.split(command)
                if program == "python":
                    subprocess.run([sys.executable, *arguments], check=True)
                else:
                    status, output, _ = cli(*arguments)
                    assert (status, output) == (0, shown or output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [
                heading.lower().replace(" ", "-").replace("`", "") for heading in headings
            ]


def test_the_reference_covers_the_public_names():
    public = [*ers_wsc.__all__, *dir(ers_wsc.Tape), *dir(ers_wsc.Archive), *dir(ers_wsc.Product)]
    words = set(re.findall(r"\w+", (ROOT / "docs/reference.md").read_text("utf-8")))
    assert {name for name in public if not name.startswith("_")} <= words


def test_the_example_tape_is_current():
    arrays, wanted = ers_wsc.open(ROOT / "examples/tape").read(), expected(example_tape().products)
    for name in ("latitude", "longitude", "incidence_angle"):
        # A step's slack, since rounding may fall differently on another machine.
        assert abs(arrays[name] - wanted[name]).max() < 0.11
    assert (arrays["time"] == wanted["time"]).all()
