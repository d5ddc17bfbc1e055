"""Derive the position and the meaning of each field from the grammars.

Only the constructs that our grammars use are supported. Any other construct raises a
`GrammarError`, so that the bulk reader can never silently disagree with the parsers.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from tools.grammar.grammars import Spec, type_call

_SIZED_KINDS = {"ceos_integer": "integer", "ceos_decimal": "decimal", "str": "text", "": "bytes"}
_BINARY = re.compile(r"([us])([124])(be)?")
_SCALED = re.compile(r"(\w+)_raw\.as<f8>(?: \* (\d+)(?:\.0)?)?(?: / (\d+)\.0)?")
_PLAIN_KEYS = {"id", "type", "size", "size-eos", "pad-right", "repeat", "repeat-expr"}
_PLAIN_KEYS |= {"enum", "valid", "if", "doc", "doc-ref"}
_POSITION = re.compile(r"(?:_io\.pos \+ )?(\d+(?: \+ \d+)*)")


class GrammarError(ValueError):
    """A grammar has something that the build cannot use. The message says what it accepts."""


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
                    raise GrammarError(
                        f"ksy/{grammar_id}.ksy: the type {name} is also defined in "
                        f"{self.grammar_of[name]}.ksy, but each type needs a name of its own"
                    )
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
            stored = self._field(type_name, item["id"], item, fields[-1].end if fields else 0)
            fields.append(self._with_scale(type_name, stored))
        for name, item in instances.items():
            if "repeat" in item:
                item = dict(item)
                position = item.pop("pos", "")
                terms = _POSITION.fullmatch(str(instances.get(position, {}).get("value", position)))
                if not terms or sum(map(int, terms[1].split("+"))) != fields[-1].end:
                    accepted = (
                        f"a repeated instance that starts at byte {fields[-1].end}, after `seq`"
                    )
                    raise self._refusal(type_name, name, f"the position {position}", accepted)
                fields.append(self._field(type_name, name, item, fields[-1].end))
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

    def grammar_with(self, type_name: str, path: str) -> str:
        """Return the grammar that should hold a field, given its path within a type."""
        for part in path.split("."):
            kinds = {item.name: item.kind for item in self.fields(type_name)}
            if kinds.get(part) in self.types:
                type_name = kinds[part]
        return self.grammar_of[type_name]

    def _field(self, owner: str, name: str, item: Spec, offset: int) -> Field:
        if unknown := {key for key in item if not key.startswith("-")} - _PLAIN_KEYS:
            accepted = f"the keys {', '.join(sorted(_PLAIN_KEYS))}"
            raise self._refusal(owner, name, f"the key {min(unknown)}", accepted)
        type_name = type_call(item)[0] if isinstance(item.get("type", ""), str) else "switch-on"
        if binary := _BINARY.fullmatch(type_name):
            sign, width, fixed_order = binary.groups()
            kind = (">" if fixed_order else "") + ("i" if sign == "s" else "u") + width
            size = int(width)
        elif type_name in _SIZED_KINDS:
            kind, size = _SIZED_KINDS[type_name], 0 if item.get("size-eos") else item.get("size")
        elif type_name in self.types:
            kind, size = type_name, self.size(type_name)
        else:
            accepted = "u1, u2, u4, s1, s2, s4, str, bytes with no type, or one of our own types"
            raise self._refusal(owner, name, f"the type {type_name}", accepted)
        if not isinstance(size, int):
            accepted = "a `size` that is a whole number, or `size-eos`"
            raise self._refusal(owner, name, f"the size {size}", accepted)
        count = item.get("repeat-expr") if "repeat" in item else 1
        shape = tuple(item.get("-shape", [count])) if "repeat" in item else ()
        if not isinstance(count, int) or math.prod(shape) != count:
            accepted = "a `repeat-expr` that is a whole number, and the product of any `-shape`"
            raise self._refusal(owner, name, "this repetition", accepted)
        return Field(name, kind, offset, size, shape, *described(item))

    def _with_scale(self, owner: str, stored: Field) -> Field:
        raw, name = stored.name, stored.name.removesuffix("_raw")
        if name == raw:
            return stored
        instances = self.types[owner].get("instances", {})
        instance = instances.get(name, {})
        value = str(instance.get("value", "a missing instance"))
        if value == f"{raw} - 0x30":  # The code is written as one digit.
            return replace(stored, name=name, kind="integer", doc="")
        scaled = _SCALED.fullmatch(value)
        if scaled is None or scaled[1] != name:
            accepted = f"an instance `{raw}.as<f8> * 2 / 10.0`, where each step is optional"
            raise self._refusal(owner, name, f"`{value}`", accepted)
        doc, meaning = described(instance)
        meaning["scale"] = (int(scaled[2] or 1), int(scaled[3] or 1))
        if "if" in instance:
            condition = instance["if"]
            test = str(instances.get(condition, {}).get("value", condition))
            sentinel = re.fullmatch(rf"{raw} != (-?\d+)", test)
            if condition not in instances or not sentinel:
                accepted = f"`if: has_{name}`, whose value is one test such as `{raw} != 255`"
                place = condition if condition in instances else name
                raise self._refusal(owner, place, f"`{test}`", accepted)
            meaning["missing"] = int(sentinel[1])
        return replace(stored, name=name, doc=doc, meaning=meaning)

    def _refusal(self, owner: str, name: str, found: str, accepted: str) -> GrammarError:
        return GrammarError(
            f"ksy/{self.grammar_of[owner]}.ksy, field {name} of {owner}: the build cannot derive a "
            f"layout from {found}. It accepts {accepted}"
        )


def described(item: Spec) -> tuple[str, dict[str, Any]]:
    """Return an item's doc as one line, and its custom keys under their Python names."""
    keys = ("unit", "letters", "time-format", "range", "expected-range")
    custom = {key.replace("-", "_"): item[f"-{key}"] for key in keys if f"-{key}" in item}
    meaning = {key: tuple(v) if isinstance(v, list) else v for key, v in custom.items()}
    return " ".join(item.get("doc", "").split()), meaning
