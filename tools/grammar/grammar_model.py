"""Derive the position and the meaning of each field from the grammars.

Only the constructs that our grammars use are supported. Any other construct raises an error, so
that the bulk reader can never silently disagree with the parsers.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from tools.grammar.grammars import Spec, type_call

NUMBER_TYPES = {"ceos_integer": "integer", "ceos_decimal": "decimal"}
_BINARY = re.compile(r"([us])([124])(be)?")
_SCALED = re.compile(r"(\w+)_raw\.as<f8>(?: \* (\d+)(?:\.0)?)?(?: / (\d+)\.0)?")
_PLAIN_KEYS = {"id", "type", "size", "size-eos", "pad-right", "repeat", "repeat-expr"}
_PLAIN_KEYS |= {"enum", "valid", "if", "doc", "doc-ref"}


@dataclass(frozen=True)
class Field:
    """A field of one type. A `_raw` field and its scaled instance count as one field."""

    name: str
    kind: str  # a numpy type code, "text", "bytes", "integer", "decimal" or a type's name
    offset: int
    size: int  # the size of one item, or 0 if the field runs to the end of the record
    shape: tuple[int, ...] = ()
    doc: str = ""
    meaning: dict[str, Any] = field(default_factory=dict)

    @property
    def end(self) -> int:
        return self.offset + self.size * math.prod(self.shape)


class Model:
    """All types of all grammars, by name. The Web IDE requires the names to be unique."""

    def __init__(self, grammars: Mapping[str, Spec]) -> None:
        self.types: dict[str, Spec] = {}
        self.grammar_of: dict[str, str] = {}
        for grammar_id, grammar in grammars.items():
            for name, spec in {grammar_id: grammar, **grammar.get("types", {})}.items():
                if name in self.types:
                    raise ValueError(f"type {name} is defined twice")
                self.types[name] = spec
                self.grammar_of[name] = grammar_id

    def size(self, type_name: str) -> int:
        return max(item.end for item in self.fields(type_name))

    def fields(self, type_name: str) -> list[Field]:
        spec = self.types[type_name]
        instances = spec.get("instances", {})
        fields: list[Field] = []
        for item in spec["seq"]:
            if item.get("size") == 0:  # Such a field is only a check, and stores nothing.
                continue
            stored = self._field(item["id"], item, fields[-1].end if fields else 0)
            fields.append(_with_scale(stored, instances))
        for name, item in instances.items():
            if "repeat" in item:
                item = dict(item)
                start = instances.get(item["pos"], {}).get("value", item["pos"])
                del item["pos"]
                offset = sum(int(term) for term in str(start).removeprefix("_io.pos + ").split("+"))
                if offset != fields[-1].end:
                    raise ValueError(f"{type_name}.{name} does not start where the `seq` ends")
                fields.append(self._field(name, item, offset))
        return fields

    def leaves(self, type_name: str) -> Iterator[tuple[Field, tuple[int, ...]]]:
        """Yield each innermost field with its strides.

        The name, offset and shape of each field are relative to the type `type_name`.
        """
        for outer in self.fields(type_name):
            axes = range(len(outer.shape))
            strides = tuple(outer.size * math.prod(outer.shape[axis + 1 :]) for axis in axes)
            if outer.kind not in self.types:
                yield outer, strides
                continue
            for inner, inner_strides in self.leaves(outer.kind):
                name, offset = f"{outer.name}.{inner.name}", outer.offset + inner.offset
                leaf = replace(inner, name=name, offset=offset, shape=outer.shape + inner.shape)
                yield leaf, strides + inner_strides

    def _field(self, name: str, item: Spec, offset: int) -> Field:
        if unknown := {key for key in item if not key.startswith("-")} - _PLAIN_KEYS:
            raise ValueError(f"{name}: cannot derive a layout from {sorted(unknown)}")
        type_name = type_call(item)[0]
        if binary := _BINARY.fullmatch(type_name):
            sign, width, fixed_order = binary.groups()
            kind = (">" if fixed_order else "") + ("i" if sign == "s" else "u") + width
            size = int(width)
        elif type_name in NUMBER_TYPES:
            kind, size = NUMBER_TYPES[type_name], item["size"]
        elif type_name in self.types:
            kind, size = type_name, self.size(type_name)
        else:
            kind = {"str": "text", "": "bytes"}[type_name]
            size = 0 if item.get("size-eos") else item["size"]
        shape = tuple(item.get("-shape", [item["repeat-expr"]])) if "repeat" in item else ()
        if math.prod(shape) != item.get("repeat-expr", 1):
            raise ValueError(f"{name}: `-shape` does not match `repeat-expr`")
        return Field(name, kind, offset, size, shape, *described(item))


def described(item: Spec) -> tuple[str, dict[str, Any]]:
    """Return an item's doc as one line, and its custom keys under their Python names."""
    keys = ("unit", "letters", "time-format", "range", "expected-range")
    custom = {key.replace("-", "_"): item[f"-{key}"] for key in keys if f"-{key}" in item}
    meaning = {key: tuple(v) if isinstance(v, list) else v for key, v in custom.items()}
    return " ".join(item.get("doc", "").split()), meaning


def _with_scale(stored: Field, instances: Mapping[str, Spec]) -> Field:
    name = stored.name.removesuffix("_raw")
    if name == stored.name:
        return stored
    instance = instances[name]
    if instance["value"] == f"{stored.name} - 0x30":  # The code is written as one digit.
        return replace(stored, name=name, kind="integer", doc="")
    scaled = _SCALED.fullmatch(instance["value"])
    if scaled is None or scaled[1] != name:
        raise ValueError(f"{name}: cannot read a scale from {instance['value']!r}")
    doc, meaning = described(instance)
    meaning["scale"] = (int(scaled[2] or 1), int(scaled[3] or 1))
    if "if" in instance:
        test = instances[instance["if"]]["value"]
        meaning["missing"] = int(test.removeprefix(f"{stored.name} != "))
    return replace(stored, name=name, doc=doc, meaning=meaning)
