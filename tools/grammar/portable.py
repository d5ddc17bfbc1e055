"""Rewrite a grammar, keeping its names, so that the stock compiler works for more targets."""

from tools.grammar.grammars import Spec, items_in, type_call

_BYTE_ORDER = "is_little_endian"
_FAILS_IF = {"eq": "!=", "min": "<"}


class BrokenTargetError(Exception):
    """The parsers for a target would be wrong."""


def inherit_byte_order(spec: Spec) -> None:
    """Take the byte order from the parent type instead of from a parameter.

    This is possible only when the types are in one file. The generated Perl code drops
    parameters, and would otherwise read a little-endian tape as big-endian.
    """
    for _, item in items_in(spec):
        name, arguments = type_call(item)
        if _BYTE_ORDER in arguments:
            arguments.remove(_BYTE_ORDER)
            item["type"] = f"{name}({', '.join(arguments)})" if arguments else name
    parameters = spec.get("params", [])
    others = [parameter for parameter in parameters if parameter["id"] != _BYTE_ORDER]
    if others != parameters:
        spec.setdefault("instances", {})[_BYTE_ORDER] = {"value": f"_parent.{_BYTE_ORDER}"}
        spec["params"] = others
        if not others:
            del spec["params"]


def guard_checks(spec: Spec) -> None:
    """After each field with a `valid`, add a field that reads past the end if the check fails.

    The generated Nim and Perl code ignores `valid`, so this is how those parsers raise an error.
    """
    names = [item["id"] for item in spec["seq"]]
    guarded = []
    for item in spec["seq"]:
        guarded.append(item)
        guard = f"invalid_{item['id']}"
        if "valid" in item and guard not in names:
            guarded.append({"id": guard, "size": "_io.size + 1", "if": _failure(item)})
    spec["seq"] = guarded


def _failure(item: Spec) -> str:
    """Return the condition under which a field fails its `valid`."""
    valid = item["valid"]
    if not (isinstance(valid, dict) and valid.keys() <= _FAILS_IF.keys()):
        raise BrokenTargetError(f"the compiler ignores `valid`, and no workaround supports {valid}")
    fails = " or ".join(f"{item['id']} {_FAILS_IF[key]} ({bound})" for key, bound in valid.items())
    return f"({item['if']}) and ({fails})" if "if" in item else fails


def make_enums_signed(types: dict[str, Spec], enums: dict[str, Spec]) -> None:
    """Make enums with large 32-bit codes signed, because a C# enum holds only an int32."""
    for name, members in enums.items():
        if max(members) < 2**31:
            continue
        signed = {code - 2**32 if code >= 2**31 else code: each for code, each in members.items()}
        enums[name] = dict(sorted(signed.items()))
        for spec in types.values():
            for _, item in items_in(spec):
                if item.get("enum") == name:
                    _read_as_signed(item)


def _read_as_signed(item: Spec) -> None:
    if "type" in item:
        item["type"] = item["type"].replace("u4", "s4")
        return
    # Rust truncates every term to an int32, so each term of the sum must fit in an int32. Without
    # the last cast, C# would convert only the first term to the enum.
    code = item["value"]
    top_byte, rest = f"(({code} >> 24) & 0xff).as<s4>", f"({code} & 0xffffff).as<s4>"
    item["value"] = f"((({top_byte} ^ 0x80) - 0x80) * 0x1000000 + {rest}).as<s4>"
