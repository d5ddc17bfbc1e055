"""Read and write grammars as YAML."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from tools import ROOT

Spec = dict[str, Any]


class _Hex(int):
    """A number that a grammar writes in hex, so that it is written back that way."""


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
    return yaml.load(path.read_text("utf-8"), _Loader)


def load_grammars() -> dict[str, Spec]:
    """Every grammar of ksy/, by its id."""
    return {path.stem: load_grammar(path) for path in sorted((ROOT / "ksy").glob("*.ksy"))}


def as_yaml(grammar: Spec) -> str:
    return yaml.dump(grammar, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=200)


def types_in(grammar: Spec) -> dict[str, Spec]:
    """A grammar's top type and its others, by name. None of ours nests deeper."""
    return {grammar["meta"]["id"]: grammar, **grammar.get("types", {})}


def items_in(spec: Spec) -> Iterator[tuple[str, Spec]]:
    """A type's fields and instances, with their names."""
    yield from ((item["id"], item) for item in spec["seq"])
    yield from spec.get("instances", {}).items()


def type_call(item: Spec) -> tuple[str, list[str]]:
    """The name of an item's type, and its arguments."""
    name, _, arguments = item.get("type", "").partition("(")
    return name, arguments.removesuffix(")").split(", ") if arguments else []


def class_name(name: str) -> str:
    """What the compiler calls a type or an enum in most languages."""
    return name.title().replace("_", "")
