"""Fold the long lines of a YAML text at places that suit a reader, without changing any value."""

import re
import textwrap

import yaml

WIDTH = 100
# An expression is broken after an operator. These are in order of rising precedence.
_OPERATORS = (" : ", " ? ", " or ", " and ", " != ", " + ", " * ")
_KEY = re.compile(r" *(- )?([\w-]+: )?")


def folded(text: str) -> str:
    """Fold each long line of `text`, in which every value except a `doc` is on one line."""
    return "".join(
        f"{_folded(line) if len(line) > WIDTH else line}\n" for line in text.splitlines()
    )


def _folded(line: str) -> str:
    key = _KEY.match(line)[0]
    value, indent = yaml.safe_load(line.removeprefix(key)), " " * (len(key) - len(key.lstrip(" -")))
    if key.lstrip().startswith("-webide"):
        # A summary may have no spaces, so it is broken between its parts, with an escaped line end.
        lines = _packed(re.findall(r".+?(?:}(?={)|, |$)", value), "", WIDTH - len(indent) - 4)
        return f'{key.rstrip()}\n{indent} "' + f"\\\n{indent} ".join(lines) + '"'
    lines = _broken(value, WIDTH - len(indent) - 2)
    return "\n".join([f"{key}>-", *(f"{indent}  {each}" for each in lines)])


def _broken(expression: str, width: int) -> list[str]:
    """Break an expression at its outermost operators, and then each part that is still too long."""
    if len(expression) <= width:
        return [expression]
    code = re.sub(r'"[^"]*"', lambda text: "_" * len(text[0]), expression)
    places: dict[tuple[int, int], list[int]] = {}
    for rank, operator in enumerate(_OPERATORS):
        for found in re.finditer(re.escape(operator), code):
            depth = code.count("(", 0, found.end()) - code.count(")", 0, found.end())
            places.setdefault((depth, rank), []).append(found.end())
    if not places:
        return textwrap.wrap(expression, width, break_on_hyphens=False, break_long_words=False)
    ends = places[min(places)]
    parts = [expression[a:b].strip() for a, b in zip([0, *ends], [*ends, None], strict=True)]
    return [line for part in _packed(parts, " ", width) for line in _broken(part, width)]


def _packed(parts: list[str], separator: str, width: int) -> list[str]:
    lines = parts[:1]
    for part in parts[1:]:
        if len(lines[-1] + separator + part) <= width:
            lines[-1] += separator + part
        else:
            lines.append(part)
    return lines
