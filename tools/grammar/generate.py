"""Write generated/: the merged grammars, the Kaitai parsers, the record layout and the headers."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterator

import yaml

from tools import ROOT
from tools.grammar.compiler import as_package, compile_grammars, write_files
from tools.grammar.grammar_model import Field, GrammarError, Model, described
from tools.grammar.grammars import as_yaml, class_name, load_grammars
from tools.grammar.merge import ROOTS, merged_grammar
from tools.grammar.portable import BrokenTargetError

PACKAGE = ROOT / "generated" / "ers_wsc_generated"
MERGED = {root_id: ROOT / "generated" / f"{root_id}.ksy" for root_id in ROOTS}
NOTICE = "# Generated from ksy/ by `make generate`. Do not edit.\n"

# LAYOUTS lists the types that are read in bulk or written. SIZES lists the types for which only
# the size is needed. HEADERS lists the types that become dataclasses, as do the types inside them.
LAYOUTS = {
    "RECORD_HEADER": "ceos_record_header",
    "PRODUCT": "ers_wsc_product",
    "CATALOGUE_RECORD": "catalogue_record",
    "CATALOGUE_ENTRY": "catalogue_entry",
    "VOLUME_DESCRIPTOR": "ceos_volume_descriptor",
    "FILE_POINTER": "file_pointer",
    "LEADER_DESCRIPTOR": "leader_descriptor",
    "DATA_DESCRIPTOR": "data_descriptor",
}
SIZES = ("product_record", "main_product_header", "specific_product_header", "ers_wsc_cell")
HEADERS = (
    *("ceos_volume_descriptor", "file_pointer", "leader_descriptor", "catalogue_record"),
    *("data_descriptor", "main_product_header", "specific_product_header"),
)

# These patterns find the fields that the package names without the name of their layout.
_BARE_NAMES = {"PRODUCT": r'"((?:cells|mph|sph)\.[\w.]+)"', "CATALOGUE_ENTRY": r'Listed\("(\w+)"'}

COLUMN_CLASS = '''"""The position of each field in its record, for reading many records at once."""

from typing import NamedTuple


class Column(NamedTuple):
    kind: str  # a numpy type code, "text", "bytes", "integer" or "decimal"
    offset: int
    size: int
    shape: tuple[int, ...] = ()
    strides: tuple[int, ...] = ()
    scale: tuple[int, int] | None = None  # multiplier and divisor
    missing: int | None = None
    unit: str | None = None
    letters: bool = False  # whether the field is a code that is written as letters
    time_format: str | None = None
    range: tuple[float, float] | None = None  # the range that the specification allows
    expected_range: tuple[float, float] | None = None  # the range that we assume
'''

HEADER_CLASS = '''"""The headers of a tape as typed values in physical units."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any


class Header:
    kaitai: Any
    """The generated parser's object, which has the stored integers and reserved bytes."""
'''


def layout_module(model: Model) -> str:
    lines = [NOTICE + COLUMN_CLASS, ""]
    for constant, type_name in LAYOUTS.items():
        lines.append(f"{constant} = {{")
        for leaf, strides in model.leaves(type_name):
            lines.append(f"    {leaf.name!r}: {_column(leaf, strides)},")
        lines += ["}", ""]
    lines.append("# The size of each type, in bytes.\nSIZE = {")
    lines += [f"    {name!r}: {model.size(name)}," for name in (*LAYOUTS.values(), *SIZES)]
    return "\n".join([*lines, "}", ""])


def require_named_fields(model: Model) -> None:
    """Refuse the grammars if they lack a field that the package names."""
    sources = {path: path.read_text("utf-8") for path in sorted((ROOT / "src").rglob("*.py"))}
    for constant, type_name in LAYOUTS.items():
        present = {leaf.name for leaf, _ in model.leaves(type_name)}
        for path, text in sources.items():
            named = set(re.findall(rf'\b{constant}\["([\w.]+)"\]', text))
            if constant in _BARE_NAMES:
                named.update(re.findall(_BARE_NAMES[constant], text))
            if absent := named - present:
                raise GrammarError(
                    f"ksy/{model.grammar_with(type_name, min(absent))}.ksy has no field "
                    f"{min(absent)}, which {path.relative_to(ROOT).as_posix()} reads. Keep the "
                    "name and add an instance for the new one, or rename the field in src/ too"
                )


def _column(leaf: Field, strides: tuple[int, ...]) -> str:
    arguments = [leaf.kind, leaf.offset, leaf.size, *([leaf.shape, strides] if strides else [])]
    keywords = [f"{key}={value!r}" for key, value in leaf.meaning.items()]
    return f"Column({', '.join([*map(repr, arguments), *keywords])})"


def headers_module(model: Model) -> str:
    names = dict.fromkeys(part for name in HEADERS for part in _inside_out(model, name))
    return "\n\n".join([NOTICE + HEADER_CLASS, *(_dataclass(model, name) for name in names)])


def _inside_out(model: Model, type_name: str) -> Iterator[str]:
    for item in model.fields(type_name):
        if item.kind in model.types:
            yield from _inside_out(model, item.kind)
    yield type_name


def _dataclass(model: Model, type_name: str) -> str:
    spec = model.types[type_name]
    lines = ["@dataclass(frozen=True)", f"class {class_name(type_name)}(Header):"]
    items = [
        item
        for item in model.fields(type_name)
        if not (item.kind == "bytes" and item.name.startswith("reserved"))
    ]
    for name, instance in spec.get("instances", {}).items():
        if "-time-format" in instance:
            items.append(Field(name, "text", 0, 0, (), *described(instance)))
    summary = described(spec)[0] or spec.get("doc-ref", "")
    lines += [f'    """{_wrapped(summary, 4).lstrip()}', "", "    Attributes", "    ----------"]
    for item in items:
        unit = f", in {item.meaning['unit']}" if "unit" in item.meaning else ""
        lines.append(f"    {item.name} : {_annotation(model, item)}{unit}")
        if item.doc:
            lines.append(_wrapped(item.doc, 8))
    lines += ['    """', ""]
    for item in items:
        default = f" = field(metadata={item.meaning!r})" if item.meaning else ""
        lines.append(f"    {item.name}: {_annotation(model, item)}{default}")
    return "\n".join([*lines, ""])


def _wrapped(doc: str, indent: int) -> str:
    """Prepare a grammar's text for a docstring."""
    escaped = doc.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')
    return textwrap.indent(
        textwrap.fill(escaped, 88 - indent, break_long_words=False), " " * indent
    )


def _annotation(model: Model, item: Field) -> str:
    written = {"text": "str", "bytes": "bytes", "integer": "int", "decimal": "float"}
    if item.kind in model.types:
        annotation = class_name(item.kind)
    elif item.kind in written:
        annotation = (
            "datetime" if "time_format" in item.meaning else written[item.kind]
        ) + " | None"
    elif "letters" in item.meaning:
        annotation = "int | str | None"
    else:
        annotation = "float" if "scale" in item.meaning else "int"
        annotation += " | None" if "missing" in item.meaning else ""
    return f"tuple[{annotation}, ...]" if item.shape else annotation


def generate() -> dict[str, str]:
    """Return the source text of the whole generated package, by file name."""
    model = Model(load_grammars())
    derived = {"layout.py": layout_module(model), "headers.py": headers_module(model)}
    require_named_fields(model)
    parsers = as_package("python", compile_grammars("python"), PACKAGE.name)
    return parsers | derived | {"__init__.py": NOTICE, "py.typed": ""}


def merged_text(root_id: str) -> str:
    return NOTICE + as_yaml(merged_grammar(root_id))


def main() -> None:
    try:
        files = generate()
        merged = {path: merged_text(root_id) for root_id, path in MERGED.items()}
    except (GrammarError, BrokenTargetError, RuntimeError, yaml.YAMLError) as error:
        sys.exit(f"{str(error).strip()}\nNo file was changed. See docs/contributing.md.")
    for path, text in merged.items():
        write_files({path.name: text}, path.parent)
    shutil.rmtree(PACKAGE, ignore_errors=True)
    write_files(files, PACKAGE)


if __name__ == "__main__":
    main()
