"""The names of operators and comparisons, and of the parts of a graph."""
from __future__ import annotations

import operator
from dataclasses import dataclass, field
from typing import Literal, get_args

from ._errors import MisuseError
from ._library import c

Operator = Literal[
    "copy", "add", "sub", "mul", "div", "rem", "range", "any",
    # These need a width.
    "udiv", "urem", "and", "or", "xor", "shl", "lshr", "ashr", "trunc", "sext", "zext",
    "add_overflows", "sub_overflows", "mul_overflows", "div_overflows"]
Comparison = Literal["eq", "ne", "lt", "le", "gt", "ge", "ult", "ule", "ugt", "uge",
                     "always", "never"]
Kind = Literal["assert", "division", "overflow"]


def _enumerator(name: str) -> int:
    return int(getattr(c, f"EM_{name.upper()}"))


OPERATORS: dict[str, int] = {name: _enumerator(name) for name in get_args(Operator)}
COMPARISONS: dict[str, int] = {
    name: _enumerator(name[1:]) | c.EM_UNSIGNED if name[0] == "u" else _enumerator(name)
    for name in get_args(Comparison)}
KINDS: dict[str, int] = {name: _enumerator(name) for name in get_args(Kind)}
_NEED_WIDTH = ({name for name, code in OPERATORS.items() if code >= c.EM_UDIV}
               | {name for name, code in COMPARISONS.items() if code & c.EM_UNSIGNED})
_FEWER_OPERANDS = {"any": 0, "always": 0, "never": 0, "copy": 1, "trunc": 1, "sext": 1, "zext": 1}


def arity(name: str) -> int:
    return _FEWER_OPERANDS.get(name, 2)


def code_of(name: str, codes: dict[str, int], bits: int | None = None) -> int:
    if name not in codes:
        raise MisuseError(f"{name!r} is none of {', '.join(codes)}")
    if bits is None and name in _NEED_WIDTH:
        raise MisuseError(f"{name!r} needs a width: pass `bits`")
    if bits is not None and not 1 <= operator.index(bits) <= 64:
        raise MisuseError(f"a width is from 1 to 64 bits, not {bits}")
    return codes[name] | (bits or 0) << 16


@dataclass(frozen=True)
class Part:
    """A part of one graph. Each kind is numbered from 0, in the order in which it was made."""

    _owner: object = field(repr=False)
    index: int

    def _index_in(self, owner: object) -> int:
        if self._owner not in (owner, None):
            raise MisuseError(f"{self!r} belongs to another graph")
        return self.index


@dataclass(frozen=True)
class Variable(Part):
    name: str


@dataclass(frozen=True)
class Edge(Part):
    """A way from one block to another, to ask `Analysis.taken` about."""


@dataclass(frozen=True)
class Point(Part):
    """A place to ask about. In text, one stands before each statement."""

    line: int
    column: int


#: The end of every program, as a point and as the target of an edge.
EXIT = Point(None, c.EM_EXIT, 0, 0)


def index_of(part: object, kind: type[Part], owner: object) -> int:
    if not isinstance(part, kind):
        raise TypeError(f"expected a {kind.__name__}, not {type(part).__name__}")
    return part._index_in(owner)
