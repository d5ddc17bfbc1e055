"""Tests of what `make parsers` writes, patches and refuses.

The runtimes of the patched languages are not in any package registry, so these tests only inspect
the generated text. They cannot replace running the parsers by hand; docs/languages.md describes
those manual tests.
"""

import functools
import re
import subprocess
import sys

import pytest

from tools import ROOT
from tools.grammar.compiler import LANGUAGES, OTHER_TARGETS, all_grammars, compile_grammars
from tools.grammar.mends import mended
from tools.grammar.portable import BrokenTargetError

pytestmark = pytest.mark.languages


@functools.cache
def our_grammars():
    return all_grammars()


@functools.cache
def sources(target):
    return compile_grammars(target, our_grammars())


def grammar(*seq, **more):
    return {"new": {"meta": {"id": "new"}, "seq": list(seq), **more}}


@pytest.mark.parametrize("target", LANGUAGES + OTHER_TARGETS)
def test_every_grammar_compiles(target):
    stems = {
        re.sub(r".*/|\..*|_", "", name).lower() for name, text in sources(target).items() if text
    }
    wanted = {path.stem.replace("_", "") for path in (ROOT / "ksy").glob("*.ksy")}
    assert stems == wanted | {"erswsc", "ersuwi"}


@pytest.mark.parametrize(
    ("target", "file", "right"),
    [
        ("cpp_stl", "ers_wsc_cell.cpp", "m_wind_speed = std::numeric_limits<double>::quiet_NaN();"),
        ("cpp_stl", "ers_wsc.cpp", "m_value = int32_t();"),
        ("csharp", "CeosRecordHeader.cs", "enum RecordKind : uint"),
        ("nim", "ers_wsc_cell.nim", "(float64(this.latitudeRaw)) / 1000.0"),
        ("nim", "ers_wsc.nim", "ErsWsc_RecordKind* {.size: 8.} = enum"),
        ("nim", "ers_wsc.nim", "{.push rangeChecks: off.}"),
        ("nim", "ers_wsc.nim", "int64(this.io.io.peekStr(this.header.lenBody).len)"),
        ("nim", "ers_wsc_data.nim", "export ers_wsc_product"),
        ("nim", "ers_wsc_data.nim", "let invalidWrongFileExpr = this.io.readBytes("),
        ("perl", "ErsWscProduct.pm", "Cell->new($self->{_io}, undef, undef, $self->is_little_e"),
        ("perl", "ErsWscCell.pm", "$self->{_root}, $self->is_little_endian(), $i);"),
        ("perl", "ErsWscCell.pm", "@{$self}{qw(is_little_endian index)} = @parameters;"),
        ("perl", "ErsWscProduct.pm", "$self->{invalid_len_cell} = $self->{_io}->read_bytes("),
    ],
)
def test_a_patch_is_applied(target, file, right):
    assert right in sources(target)[file]


@pytest.mark.parametrize(
    ("target", "wrong"),
    [("lua", '"ISO-8859-1"'), ("nim", " div ")],
)
def test_no_fault_is_left(target, wrong):
    assert [name for name, text in sources(target).items() if re.search(wrong, text)] == []


@pytest.mark.parametrize("target", ["nim", "perl"])
def test_a_check_that_would_be_dropped_is_refused(target):
    with pytest.raises(BrokenTargetError, match="ignores `valid`"):
        compile_grammars(target, grammar({"id": "a", "type": "u1", "valid": {"max": 3}}))


def test_an_argument_that_would_be_dropped_is_refused():
    part = {"params": [{"id": "n", "type": "u1"}], "seq": [{"id": "b", "size": "n"}]}
    with pytest.raises(BrokenTargetError, match="drops parameters"):
        compile_grammars("perl", grammar({"id": "a", "type": "part(1 + 1)"}, types={"part": part}))


def test_a_patch_that_does_not_match_is_an_error():
    with pytest.raises(BrokenTargetError, match="drops parameters"):
        mended("perl", our_grammars()["ers_wsc_cell"], "another compiler's text")


def test_a_refused_target_writes_nothing_and_says_why(tmp_path):
    command = [sys.executable, "-m", "tools.grammar.compiler", "construct", tmp_path / "parsers"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert done.stderr.startswith("No construct parsers were written: the compiler crashes on")
