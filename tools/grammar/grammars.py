"""Read and write grammars as YAML."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from tools import ROOT
from tools.grammar.folding import folded

Spec = dict[str, Any]


class _Hex(int):
    """A number that is hexadecimal in a grammar, and must be written back as hexadecimal."""


class _Loader(yaml.SafeLoader):
    def integer(self, node: yaml.ScalarNode) -> int:
        number = self.construct_yaml_int(node)
        return _Hex(number) if node.value.startswith("0x") else number


class _Dumper(yaml.SafeDumper):
    def hex(self, number: _Hex) -> yaml.Node:
        return self.represent_scalar("tag:yaml.org,2002:int", f"{number:#x}")

    def text(self, text: str) -> yaml.Node:
        return self.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.integer)
_Dumper.add_representer(_Hex, _Dumper.hex)
_Dumper.add_representer(str, _Dumper.text)


def load_grammar(path: Path) -> Spec:
    with path.open(encoding="utf-8") as file:  # An error then names the file.
        return yaml.load(file, _Loader)


def load_grammars() -> dict[str, Spec]:
    """Return every grammar in ksy/, by its id."""
    return {path.stem: load_grammar(path) for path in sorted((ROOT / "ksy").glob("*.ksy"))}


def as_yaml(grammar: Spec) -> str:
    text = yaml.dump(grammar, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=math.inf)
    return folded(text)


def types_in(grammar: Spec) -> dict[str, Spec]:
    """Return a grammar's top-level type and its subtypes, by name. Our types nest no deeper."""
    return {grammar["meta"]["id"]: grammar, **grammar.get("types", {})}


def items_in(spec: Spec) -> Iterator[tuple[str, Spec]]:
    """Yield the fields and instances of a type, with their names."""
    yield from ((item["id"], item) for item in spec["seq"])
    yield from spec.get("instances", {}).items()


def type_call(item: Spec) -> tuple[str, list[str]]:
    """Return the name of an item's type and the arguments that are passed to the type."""
    name, _, arguments = item.get("type", "").partition("(")
    return name, arguments.removesuffix(")").split(", ") if arguments else []


def class_name(name: str) -> str:
    """Return the name that the compiler uses for a type or an enum in most languages."""
    return name.title().replace("_", "")
