"""Parse the argument `where`, and filter cells with it. The text is never executed."""

import ast
import functools
import itertools
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ers_wsc._arguments import plain
from ers_wsc._fields import GRID, Array
from ers_wsc._index import ProductIndex
from ers_wsc._issues import WrongKindError, warn_user
from ers_wsc._variables.columns import column_kinds, table_columns
from ers_wsc._variables.derived import wrapped

_OPERATORS: dict[type[ast.cmpop], Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
# These patterns match common habits from SQL and pandas. Each hint says what to write instead.
_HINTS = {
    r"\b(?!and)(?i:and)\b|&": "Write `and`, in lower case, between two comparisons. ",
    r"(?<![=!<>])=(?![=<>])": "Write `==` to test for equality. ",
}


@functools.cache
def _numeric_columns() -> list[str]:
    return [name for name, kind in column_kinds().items() if kind in "iuf"]


class _Comparison(NamedTuple):
    left: str | float
    """A column's name, or a number."""
    test: Callable[[Any, Any], Any]
    right: str | float

    def __call__(self, columns: Mapping[str, Array]) -> Any:
        sides = self.left, self.right
        return self.test(*(columns[side] if isinstance(side, str) else side for side in sides))


class Where:
    """Comparisons of a table's numeric columns with numbers, all of which a cell must pass."""

    def __init__(self, text: str, *, wrap_longitude: bool = False) -> None:
        text = plain(text)
        if not isinstance(text, str):
            raise WrongKindError(f'where must be text such as "num_beams == 3", not {text!r}')
        self.text, self._wrap_longitude = " ".join(text.split()), wrap_longitude
        try:
            if "#" in text:  # Python would treat the rest of the text as a comment.
                raise ValueError("the character # is not allowed")
            self._comparisons = list(_comparisons(ast.parse(self.text, mode="eval").body))
        except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError) as error:
            cause = error.msg if isinstance(error, SyntaxError) else error
            hints = "".join(hint for habit, hint in _HINTS.items() if re.search(habit, text))
            raise ValueError(
                f"where={text!r} cannot be read: {cause}. {hints}"
                "`where` takes comparisons of a column with a number, joined by `and`. "
                f"The columns are {', '.join(_numeric_columns())}"
            ) from None
        sides = (side for left, _, right in self._comparisons for side in (left, right))
        self.columns = {side for side in sides if isinstance(side, str)}
        self._west = self._west_of_limits()

    @classmethod
    def of(cls, text: str | None, *, wrap_longitude: bool = False) -> "Where | None":
        return None if text is None else cls(text, wrap_longitude=wrap_longitude)

    def __call__(self, index: ProductIndex, numbers: Array | None) -> NDArray[np.bool_]:
        """Mark the cells that pass. `numbers` holds each product's value in the column `product`.

        While rows are being chosen, the products are not numbered yet. In that case `numbers` is
        None, and comparisons with `product` are skipped.
        """
        columns, comparisons = table_columns(index, self.columns), self._comparisons
        if numbers is None:
            comparisons = [each for each in comparisons if "product" not in each]
        elif "product" in columns:
            columns["product"] = numbers[:, np.newaxis, np.newaxis]
        if "longitude" in columns:
            columns["longitude"] = self._as_compared(columns["longitude"])
        passes = np.ones((len(index), *GRID), bool)
        for values in columns.values():
            passes &= ~np.isnan(values)  # A missing value fails every comparison, even !=.
        for comparison in comparisons:
            passes &= comparison(columns)
        return passes

    def _west_of_limits(self) -> int | None:
        """Return -180 or 0 if the limits on longitude imply that it starts there, or else None."""
        tests = [each for each in self._comparisons if "longitude" in each]
        limits = self._limits_that_choose(tests)
        is_from_180, is_from_0 = min(limits, default=0) < 0, max(limits, default=0) > 180
        if is_from_180 != is_from_0:
            return -180 if is_from_180 else 0
        # Limits that every longitude passes are right in either convention.
        ends = np.array([-180, 179.999] if self._wrap_longitude else [0, 359.999])
        if is_from_0 and not all(test({"longitude": ends}).all() for test in tests):
            # This is only a warning, because existing programs may use such a filter.
            warn_user(
                f"where={self.text!r} mixes two longitude conventions "
                f"({min(limits):g} and {max(limits):g}); longitudes are compared from "
                f"{'-180 to 180' if self._wrap_longitude else '0 to 360'}, "
                "so part of the range may be left out; "
                "write all limits from -180 to 180, or all from 0 to 360"
            )
        return None

    def _limits_that_choose(self, tests: list[_Comparison]) -> list[float]:
        """List the numbers in the tests of longitude that show which convention is meant.

        A limit may be loose, as in `180 < longitude < 361`. But a number such as -999 marks a
        missing value, so it counts only if no cell could pass otherwise.
        """
        numbers = [side for each in tests for side in each if isinstance(side, float)]
        limits = [number for number in numbers if -360 <= number <= 720]
        if limits == numbers or not all(0 <= limit <= 180 for limit in limits):
            return limits
        every_longitude = np.arange(360_000) / 1000 - (180 if self._wrap_longitude else 0)
        passes = np.logical_and.reduce([test({"longitude": every_longitude}) for test in tests])
        return limits if passes.any() else numbers

    def _as_compared(self, longitude: Array) -> Array:
        if self._wrap_longitude or self._west == -180:
            longitude = wrapped(longitude)
        if self._west == 0:
            longitude = np.where(longitude < 0, wrapped(longitude, west=0), longitude)
        return longitude


def _comparisons(node: ast.expr) -> Iterator[_Comparison]:
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
        for value in node.values:
            yield from _comparisons(value)
        return
    if not isinstance(node, ast.Compare) or any(type(op) not in _OPERATORS for op in node.ops):
        raise ValueError(f"`{ast.unparse(node)}` is not a supported comparison")
    sides = [_side(side) for side in (node.left, *node.comparators)]
    for (left, right), op in zip(itertools.pairwise(sides), node.ops, strict=True):
        if isinstance(left, str) == isinstance(right, str):
            raise ValueError(f"`{ast.unparse(node)}` must compare one column with one number")
        yield _Comparison(left, _OPERATORS[type(op)], right)


def _side(node: ast.expr) -> str | float:
    if isinstance(node, ast.Name) and node.id in _numeric_columns():
        return node.id
    sign, number = 1, node
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.UAdd | ast.USub):
        sign, number = -1 if isinstance(node.op, ast.USub) else 1, node.operand
    if isinstance(number, ast.Constant) and type(number.value) in (int, float):
        return sign * float(cast(float, number.value))
    raise ValueError(f"`{ast.unparse(node)}` is neither a numeric column nor a number")
