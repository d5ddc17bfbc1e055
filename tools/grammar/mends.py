"""Work around bugs in the Kaitai compiler 0.11.0 and in the runtimes of some languages.

Each patch edits the source text that was generated from one grammar. If a patch does not match,
and the unpatched parser would return wrong values with no error, the patch raises an exception.
A new grammar or compiler version therefore cannot silently produce such a parser.
"""

import copy
import re
from collections.abc import Callable

from tools.grammar.grammars import Spec, class_name, items_in, type_call, types_in
from tools.grammar.portable import BrokenTargetError, guard_checks

_DROPS_PARAMETERS = "the compiler drops parameters"


def prepared(target: str, grammar: Spec) -> Spec:
    """Return the grammar to compile for `target`."""
    if target not in ("nim", "perl"):
        return grammar
    grammar = copy.deepcopy(grammar)
    for spec in types_in(grammar).values():
        guard_checks(spec)
    return grammar


def mended(target: str, grammar: Spec, text: str) -> str:
    """Apply the patches to the text that was compiled from `prepared(target, grammar)`."""
    for mend in _MENDS.get(target, ()):
        text = mend(grammar, text)
    return text


def _replaced(text: str, pattern: str, replacement: str, fault: str) -> str:
    text, count = re.subn(pattern, replacement, text)
    if not count:
        raise BrokenTargetError(f"{fault}, and the patch for that bug did not match {pattern!r}")
    return text


def _cpp_missing_values(grammar: Spec, text: str) -> str:
    """Initialise each conditional instance to NaN, or to 0 if it is not a float.

    Otherwise an instance whose `if` is false returns uninitialised memory.
    """

    def initialised(getter: re.Match[str]) -> str:
        kind = getter["kind"]
        value = "std::numeric_limits<double>::quiet_NaN()" if kind == "double" else f"{kind}()"
        return f"{getter[0]}    m_{getter['name']} = {value};\n"

    getter = r"(?m)^(?P<kind>[\w:]+) .*\(\) {\n    if \(f_(?P<name>\w+)\)\n.*\n.*\n    n_.*\n"
    text, count = re.subn(getter, initialised, text)
    return text.replace("#include ", "#include <limits>\n#include ", 1) if count else text


def _csharp_enums(grammar: Spec, text: str) -> str:
    for name, members in grammar.get("enums", {}).items():
        if max(members) >= 2**31:
            declaration = rf"enum {class_name(name)}\b"
            text = _replaced(text, declaration, r"\g<0> : uint", "a C# enum holds only an int32")
    return text


def _lua_encoding(grammar: Spec, text: str) -> str:
    """Use ASCII, because the runtime lacks ISO-8859-1 and its ASCII leaves every byte unchanged."""
    return text.replace('"ISO-8859-1"', '"ASCII"')


def _nim_division(grammar: Spec, text: str) -> str:
    """Replace the compiler's integer `div` with `/`, because all our divisions are of floats."""
    return re.sub(r"(?m)^( *let \w+ = float64\(.*) div ", r"\1 / ", text)


def _nim_enums(grammar: Spec, text: str) -> str:
    """Allow enums to share a member name, and allow codes that are unknown or exceed an int32."""
    pragmas = '{.experimental: "overloadableEnums".}\n{.push rangeChecks: off.}\n'
    return pragmas + text.replace("* = enum\n", "* {.size: 8.} = enum\n")


def _nim_exports(grammar: Spec, text: str) -> str:
    """Re-export the imported modules.

    An instance is a Nim procedure, which is visible only where its own module is imported.
    """
    return re.sub(r"(?m)^import ((?:ceos|ers_wsc)_\w+)$", r"\g<0>\nexport \1", text)


def _nim_bytes_left(grammar: Spec, text: str) -> str:
    """Peek at only the bytes needed, because the runtime reads a whole stream to find its size."""
    fewer_than = r"int64\(this\.io\.size - this\.io\.pos\)(\) < \(int64\((this[.\w]+)\))"
    text, count = re.subn(fewer_than, r"int64(this.io.io.peekStr(\2).len)\1", text)
    return "from streams import peekStr\n" + text if count else text


def _perl_parameters(grammar: Spec, text: str) -> str:
    """Make each constructor (`new`) accept the type's parameters after its usual arguments."""
    for name, spec in types_in(grammar).items():
        if names := " ".join(parameter["id"] for parameter in spec.get("params", [])):
            new = rf"(?s)(package (?:\w+::)?{class_name(name)};.*?\$_root)(\) = @_;.*?\$class;\n)"
            kept = rf"\1, @parameters\2    @{{$self}}{{qw({names})}} = @parameters;\n"
            text = _replaced(text, new, kept, _DROPS_PARAMETERS)
    return text


def _perl_arguments(grammar: Spec, text: str) -> str:
    types = types_in(grammar)
    calls = {
        item["type"]: type_call(item)
        for spec in types.values()
        for _, item in items_in(spec)
        if type_call(item)[1]
    }
    for name, arguments in calls.values():
        # An imported type is its own root, so the compiler passes it no parent and no root.
        # If a type is also called with different arguments, the second replacement finds no
        # unpatched call and raises an error.
        usual, added = (r", \$self, \$self->{_root}", []) if name in types else ("", ["undef"] * 2)
        call = rf"\b({class_name(name)}->new\(\$self->{{_io}}{usual})\)"
        values = ", ".join([*added, *map(_perl_value, arguments)])
        text = _replaced(text, call, rf"\1, {values})", _DROPS_PARAMETERS)
    return text


def _perl_value(expression: str) -> str:
    if expression == "_index.as<s4>":
        return "$i"
    if not re.fullmatch(r"[a-z]\w*", expression):
        raise BrokenTargetError(f"{_DROPS_PARAMETERS}, and no patch supports {expression!r}")
    return f"$self->{expression}()"


_MENDS: dict[str, tuple[Callable[[Spec, str], str], ...]] = {
    "cpp_stl": (_cpp_missing_values,),
    "csharp": (_csharp_enums,),
    "lua": (_lua_encoding,),
    "nim": (_nim_division, _nim_enums, _nim_exports, _nim_bytes_left),
    "perl": (_perl_parameters, _perl_arguments),
}
