"""Parse the argument `where`, and filter cells with it. The text is never executed.

The longitudes just inside the limits of a test choose the convention. If any of them is negative,
as in `longitude < 0`, longitudes run from -180 to 180. If any is above 180, they run from 0 to 360.
Both together are an error, unless every longitude passes. With neither, longitudes are as in the
table, which depends on `wrap_longitude`. A number outside -360 to 720, as in `longitude != -999`,
is taken to mark a missing value, and chooses nothing.
"""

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
from ers_wsc._issues import warn_user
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
_FLAG_WORDS = ("confidence", "product_confidence")
_ALL_BITS = 0xFFFF
_LONGITUDES = {"longitude", "centre_longitude"}
_NUDGE = 1e-6  # This is far less than the stored step of a longitude.


@functools.cache
def _numeric_columns() -> list[str]:
    return [name for name, kind in column_kinds().items() if kind in "iuf"]


class _Comparison(NamedTuple):
    left: str | float
    """A column's name, or a number."""
    test: Callable[[Any, Any], Any]
    right: str | float
    mask: int | None
    """If this is not None, only these bits of the column are compared."""

    def __call__(self, columns: Mapping[str, Array]) -> Any:
        return self.test(self._value(self.left, columns), self._value(self.right, columns))

    @property
    def number(self) -> float:
        return float(self.right if isinstance(self.left, str) else self.left)

    def just_inside(self, name: str) -> float:
        """Return a value just below an upper limit or just above a lower limit, or the number."""
        below, above = self.number - _NUDGE, self.number + _NUDGE
        passes_below, passes_above = self({name: np.array([below, above])})
        if passes_below == passes_above:
            return self.number
        return below if passes_below else above

    def _value(self, side: str | float, columns: Mapping[str, Array]) -> Array | float:
        if not isinstance(side, str):
            return side
        return columns[side] if self.mask is None else columns[side] & self.mask


class Where:
    """Comparisons of a table's numeric columns with numbers, all of which a cell must pass."""

    def __init__(self, text: str, *, wrap_longitude: bool = False) -> None:
        text = plain(text)
        if not isinstance(text, str):
            raise TypeError(f'where must be text such as "num_beams == 3", not {text!r}')
        self.text, self._wrap_longitude = " ".join(text.split()), wrap_longitude
        try:
            if "#" in text:  # Python would treat the rest of the text as a comment.
                raise ValueError("the character # is not allowed")
            self._comparisons = list(_comparisons(ast.parse(self.text, mode="eval").body))
        except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError) as error:
            cause = error.msg if isinstance(error, SyntaxError) else error
            rest = re.sub(r"confidence\s*&[\s(]*\d", "", text)  # A test of bits needs no hint.
            hints = "".join(hint for habit, hint in _HINTS.items() if re.search(habit, rest))
            raise ValueError(
                f"where={text!r} cannot be read: {cause}. {hints}"
                "`where` takes comparisons of a column with a number, and tests of bits such as "
                "`confidence & 256 == 0`, joined by `and`. "
                f"The columns are {', '.join(_numeric_columns())}"
            ) from None
        sides = (side for each in self._comparisons for side in (each.left, each.right))
        self.columns = {side for side in sides if isinstance(side, str)}
        self._wests = {name: self._west_of_limits(name) for name in self.columns & _LONGITUDES}
        for comparison in self._comparisons:
            self._warn_of_impossible_bits(comparison)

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
        for name, west in self._wests.items():
            columns[name] = self._as_compared(columns[name], west)
        passes = np.ones((len(index), *GRID), bool)
        for values in columns.values():
            passes &= ~np.isnan(values)  # A missing value fails every comparison, even !=.
        for comparison in comparisons:
            passes &= comparison(columns)
        return passes

    def _warn_of_impossible_bits(self, comparison: _Comparison) -> None:
        """Warn about a test such as `confidence & 256 != 1`, which every cell would pass."""
        test, mask, number = comparison.test, comparison.mask, comparison.number
        if mask is None or test not in (operator.eq, operator.ne):
            return
        if number not in np.arange(_ALL_BITS + 1) & mask:
            warn_user(
                f"where={self.text!r} compares the bits {mask} with {number:g}, which they can "
                f"never equal; write `& {mask} != 0` for any of these bits, or `& {mask} == 0` "
                "for none"
            )

    def _west_of_limits(self, name: str) -> int | None:
        """Return -180 or 0 if the limits imply that a longitude starts there, or else None."""
        tests = [each for each in self._comparisons if name in each]
        inside = [each.just_inside(name) for each in tests if -360 <= each.number <= 720]
        is_from_180, is_from_0 = min(inside, default=0) < 0, max(inside, default=0) > 180
        if is_from_180 != is_from_0:
            return -180 if is_from_180 else 0
        # Limits that every longitude passes are right in either convention.
        ends = np.array([-180, 179.999] if self._wrap_longitude else [0, 359.999])
        if is_from_0 and not all(test({name: ends}).all() for test in tests):
            raise ValueError(
                f"where={self.text!r} mixes two longitude conventions; "
                f"write all limits on {name} from -180 to 180, or all from 0 to 360"
            )
        return None

    def _as_compared(self, longitude: Array, west: int | None) -> Array:
        if self._wrap_longitude or west == -180:
            longitude = wrapped(longitude)
        if west == 0:
            longitude = np.where(longitude < 0, wrapped(longitude, west=0), longitude)
        return longitude


def _comparisons(node: ast.expr) -> Iterator[_Comparison]:
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
        for value in node.values:
            yield from _comparisons(value)
        return
    if not isinstance(node, ast.Compare) or any(type(op) not in _OPERATORS for op in node.ops):
        raise ValueError(f"`{ast.unparse(node)}` is not a supported comparison")
    sides = [_split_mask(side) for side in (node.left, *node.comparators)]
    for (first, second), op in zip(itertools.pairwise(sides), node.ops, strict=True):
        (left, left_mask), (right, right_mask) = first, second
        if isinstance(left, str) == isinstance(right, str):
            raise ValueError(f"`{ast.unparse(node)}` must compare one column with one number")
        mask = left_mask if isinstance(left, str) else right_mask
        yield _Comparison(left, _OPERATORS[type(op)], right, mask)


def _split_mask(node: ast.expr) -> tuple[str | float, int | None]:
    """Return one side of a comparison, and its mask if that side is a test of bits."""
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitAnd)):
        return _side(node), None
    for word, mask in ((node.left, node.right), (node.right, node.left)):
        number = _bits(mask)
        if ast.unparse(word) in _FLAG_WORDS and number is not None and number <= _ALL_BITS:
            return ast.unparse(word), number
    raise ValueError(
        f"`{ast.unparse(node)}` is not a test of bits, which needs {' or '.join(_FLAG_WORDS)} "
        f"and a whole number from 0 to {_ALL_BITS}"
    )


def _bits(node: ast.expr) -> int | None:
    """Return the value of a whole number that may be written as bits, as in `1 << 8 | 1`."""
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return node.value
    if not isinstance(node, ast.BinOp):
        return None
    left, right = _bits(node.left), _bits(node.right)
    if left is None or right is None:
        return None
    if isinstance(node.op, ast.LShift) and right < _ALL_BITS.bit_length():
        return left << right
    return left | right if isinstance(node.op, ast.BitOr) else None


def _side(node: ast.expr) -> str | float:
    if isinstance(node, ast.Name) and node.id in _numeric_columns():
        return node.id
    if (bits := _bits(node)) is not None:
        return float(bits)
    sign, number = 1, node
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.UAdd | ast.USub):
        sign, number = -1 if isinstance(node.op, ast.USub) else 1, node.operand
    if isinstance(number, ast.Constant) and type(number.value) in (int, float):
        return sign * float(cast(float, number.value))
    raise ValueError(f"`{ast.unparse(node)}` is neither a numeric column nor a number")
