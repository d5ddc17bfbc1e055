"""`help()` is enough to call a function: it has the parameters, the units and an example."""

import dataclasses
import doctest
import inspect
import pydoc
import re
import shutil
import typing

import pytest

import ers_wsc
from ers_wsc import analysis, export, plot
from ers_wsc_generated import headers
from tools import ROOT
from tools.grammar.grammars import items_in, load_grammar, types_in

PUBLIC = [
    getattr(module, name) for module in (ers_wsc, analysis, export, plot) for name in module.__all__
]
FUNCTIONS = [*filter(inspect.isfunction, PUBLIC), ers_wsc.Tape.read, ers_wsc.Tape.select]
CLASSES = list(filter(inspect.isclass, PUBLIC))


def name_of(thing):
    return thing.__name__


def section(thing, heading):
    found = re.search(rf"(?ms)^{heading}\n-+\n(.*?)(?=^\w+\n---|\Z)", inspect.getdoc(thing))
    return found[1] if found else ""


def names_in(text):
    return [name for line in re.findall(r"(?m)^\*?(\w.*?) : ", text) for name in line.split(", ")]


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_every_parameter_and_the_result_are_described(function):
    parameters = [name for name in inspect.signature(function).parameters if name != "self"]
    assert names_in(section(function, "Parameters")) == parameters
    assert section(function, "Returns").strip()


@pytest.mark.parametrize("thing", [*FUNCTIONS, ers_wsc, ers_wsc.Product], ids=name_of)
def test_the_example_runs(thing, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples/tape", tmp_path / "examples/tape")
    monkeypatch.chdir(tmp_path)
    names, report = {"ers_wsc": ers_wsc}, []
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, "help", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example, out=report.append)
    assert (failed, attempted > 0) == (0, True), report


def test_each_class_lists_its_attributes(folder):
    tape, issue = ers_wsc.open(folder), ers_wsc.Issue("error", "file", "message")
    objects = [tape, ers_wsc.open_archive(tape), tape[0], *ers_wsc.find_tapes(folder), issue]
    for thing in (*objects, ers_wsc.FormatError(issue)):
        names = {name for name in dir(thing) if name[0] != "_"} - set(dir(ValueError))
        attributes = {name for name in names if not callable(getattr(thing, name))}
        assert set(names_in(section(type(thing), "Attributes"))) == attributes


@pytest.mark.parametrize("thing", [ers_wsc.Tape.read, ers_wsc.Archive.read, ers_wsc.Product])
def test_the_units_are_those_of_the_grammar(folder, thing):
    types = types_in(load_grammar(ROOT / "ksy/ers_wsc_cell.ksy")).values()
    units = {name: item.get("-unit") for spec in types for name, item in items_in(spec)}
    text = inspect.getdoc(thing)
    for name, values in ers_wsc.open(folder).read().items():
        unit = units.get(name) or values.dtype.name.removesuffix("[ms]")
        assert re.search(rf"(?m)^ *{name}( +| : ndarray(, in| of) | : ){unit}( |$)", text), name
    assert "Where the wind blows from" in text


@pytest.mark.parametrize("thing", [*FUNCTIONS, *CLASSES], ids=name_of)
def test_help_shows_no_private_path_in_a_signature(thing):
    text = pydoc.render_doc(thing, renderer=pydoc.plaintext)
    assert not re.findall(r"(?:: |-> |\[)ers_wsc\._\w+|numpy\.ndarray\[", text)


# The core imports the types of these two only for a type checker, so that it loads quickly.
EVALUATED = [each for each in FUNCTIONS if each not in (ers_wsc.open, ers_wsc.Tape.select)]


@pytest.mark.parametrize("thing", [*EVALUATED, *CLASSES], ids=name_of)
def test_the_type_hints_outside_the_core_can_be_evaluated(thing):
    hints = typing.get_type_hints(thing)
    assert hints.keys() == getattr(thing, "__annotations__", {}).keys()


@pytest.mark.parametrize("header", headers.Header.__subclasses__(), ids=name_of)
def test_each_header_lists_its_fields(header):
    fields = [field.name for field in dataclasses.fields(header)]
    assert names_in(section(header, "Attributes")) == fields


def test_help_shows_the_units_of_headers_and_of_a_product(folder):
    product = ers_wsc.open(folder)[0]
    for thing, lines in (
        (product.sph, ["node_spacing : int, in m\n", "heading : float, in degree\n"]),
        (product.mph.state_vector, ["velocity_x : float, in m s-1\n"]),
        (ers_wsc.Product, ["sigma0 = <array of float64, in dB>"]),
    ):
        text = pydoc.render_doc(thing, renderer=pydoc.plaintext)
        assert [line for line in lines if line not in text] == []
        assert "_CellField" not in text
