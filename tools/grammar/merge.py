"""Merge the grammars into two that import nothing: one for tapes and one for bare products."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from tools.grammar.grammar_model import Model
from tools.grammar.grammars import Spec, items_in, load_grammar, load_grammars, type_call
from tools.grammar.portable import guard_checks, inherit_byte_order, make_enums_signed

ROOTS = ("ers_wsc", "ers_uwi")


def merged_grammar(root_id: str) -> Spec:
    """Return a root grammar from this folder, with every type and enum that it needs from ksy/."""
    grammars = load_grammars()
    model = Model(grammars)
    root = load_grammar(Path(__file__).with_name(f"{root_id}_root.ksy"))
    own = root["types"]
    types, enums = {}, {}
    for name in dict.fromkeys(_needed(root, model.types | own)):
        types[name] = _nested(own.get(name) or model.types[name], root["meta"])
    imported = re.compile(rf"\b({'|'.join(grammars)})::")
    used = [model.grammar_of[name] for name in types if name not in own]
    for grammar_id in dict.fromkeys([*used, *imported.findall(str(types))]):
        for name, members in grammars[grammar_id].get("enums", {}).items():
            if name in enums:
                raise ValueError(f"enum {name} is defined twice")
            enums[name] = members
    for spec in (root, *types.values()):
        inherit_byte_order(spec)
        guard_checks(spec)
        for _, item in items_in(spec):
            for key in item.keys() & {"enum", "value"}:
                item[key] = imported.sub("", item[key])
    make_enums_signed(types, enums)
    shared_doc = Path(__file__).with_name("shared_doc.txt").read_text("utf-8")
    return root | {"doc": f"{root['doc']}\n{shared_doc}", "types": types, "enums": enums}


def _needed(spec: Spec, types: Mapping[str, Spec]) -> Iterator[str]:
    for _, item in items_in(spec):
        if (name := type_call(item)[0]) in types:
            yield name
            yield from _needed(types[name], types)


def _nested(spec: Spec, root_meta: Spec) -> Spec:
    """Return a type without the keys that belong only at the top level of the merged file."""
    meta = spec.get("meta", {})
    if meta.get("encoding", root_meta["encoding"]) != root_meta["encoding"]:
        raise ValueError(f"{meta['id']} cannot be merged: its encoding differs from the root's")
    body = {key: value for key, value in spec.items() if key not in ("meta", "types", "enums")}
    return ({"meta": {"endian": meta["endian"]}} if "endian" in meta else {}) | body
