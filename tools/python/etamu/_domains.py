"""Domains, their values, and tables of one's own."""
from __future__ import annotations

import itertools
import operator
from collections.abc import Hashable, Iterable
from ctypes import byref, c_char_p, c_int32, c_int64, c_uint64
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, Callable, Literal

from ._errors import MisuseError, TooLargeError
from ._library import Context, Handle, Job, c, decode, encode, int64, succeed, written
from ._names import COMPARISONS, OPERATORS, Comparison, Operator, code_of


@dataclass(frozen=True, repr=False)
class Value:
    """A set of atoms. `|` is join, `&` meet and `<=` the order. Bottom is false."""

    domain: Domain
    mask: int

    def __post_init__(self) -> None:
        if operator.index(self.mask) >> len(self.domain):
            raise MisuseError(f"{self.mask:#x} is no mask of {len(self.domain)} atoms")

    def __or__(self, other: Value) -> Value:
        return Value(self.domain, self.mask | self.domain._mask_of(other))

    def __and__(self, other: Value) -> Value:
        return Value(self.domain, self.mask & self.domain._mask_of(other))

    def __invert__(self) -> Value:
        return Value(self.domain, self.mask ^ self.domain.top.mask)

    def __le__(self, other: Value) -> bool:
        return not self.mask & ~self.domain._mask_of(other)

    def __lt__(self, other: Value) -> bool:
        return self <= other and self != other

    def __bool__(self) -> bool:
        return self.mask != 0

    def __contains__(self, concrete: object) -> bool:
        return bool(self.mask >> self.domain._atom_of(concrete) & 1)

    def __str__(self) -> str:
        return written(lambda *room: c.em_domain_format(self.domain._handle, self.mask, *room))

    def __repr__(self) -> str:
        return f"<Value {self}>"

    @property
    def bounds(self) -> tuple[int | None, int | None]:
        """The least and the greatest integer, with None where there is no end."""
        if not self or not isinstance(self.domain, Partition):
            raise MisuseError(f"{self!r} has no integers")
        bounded, low, high = c_int32(), c_int64(), c_int64()
        succeed(c.em_domain_bounds(self.domain._handle, self.mask,
                                   byref(bounded), byref(low), byref(high)))
        return _ends(bounded, low, high)


def _ends(bounded: c_int32, low: c_int64, high: c_int64) -> tuple[int | None, int | None]:
    return (low.value if bounded.value & c.EM_HAS_MIN else None,
            high.value if bounded.value & c.EM_HAS_MAX else None)


@dataclass(frozen=True)
class Rows:
    domain: Domain
    operands: int
    rows: tuple[int, ...] = field(repr=False)


@dataclass(frozen=True)
class Table(Rows):
    """An operator of one's own, for `Block.assign`."""


@dataclass(frozen=True)
class Predicate(Rows):
    """A comparison of one's own. `~p` is its negation."""

    is_negated: bool = False

    def __invert__(self) -> Predicate:
        return replace(self, is_negated=not self.is_negated)


def _truth(outcomes: Iterable[object]) -> int:
    return reduce(operator.or_, (c.EM_TRUE if each else c.EM_FALSE for each in outcomes), 0)


class Domain:
    """What a `Partition` and a `Lattice` share. Its length is its number of atoms, at most 64."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._atom_count: int = c.em_domain_atom_count(handle)

    def __len__(self) -> int:
        return self._atom_count

    @property
    def top(self) -> Value:
        return Value(self, (1 << len(self)) - 1)

    @property
    def bottom(self) -> Value:
        return Value(self, 0)

    def abstract(self, *concretes: Any) -> Value:
        """The least value that holds them all: η of one, α of several."""
        return Value(self, sum({1 << self._atom_of(each) for each in concretes}))

    def table_of_atoms(self, operands: int, function: Callable[..., Value]) -> Table:
        """An operator from its result on single atoms, given as values. Bottom ends the run."""
        return Table(self, operands, tuple(
            self._mask_of(function(*atoms)) for atoms in self._atom_tuples(operands, 0)))

    def predicate_of_atoms(self, operands: int,
                           function: Callable[..., Iterable[bool]]) -> Predicate:
        """A comparison from the outcomes that it can have on single atoms."""
        return Predicate(self, operands, tuple(
            _truth(function(*atoms)) for atoms in self._atom_tuples(operands, 1)))

    def _atom_tuples(self, operands: int, least: int) -> Iterable[tuple[Value, ...]]:
        if not least <= operands <= 2:
            raise MisuseError(f"there can be {least} to 2 operands, not {operands}")
        atoms = [Value(self, 1 << atom) for atom in range(len(self))]
        return itertools.product(atoms, repeat=operands)

    def _mask_of(self, value: Value) -> int:
        if not isinstance(value, Value):
            raise TypeError(f"expected a Value, not {type(value).__name__}")
        if value.domain != self:
            raise MisuseError(f"{value!r} is of {value.domain!r}, not of {self!r}")
        return value.mask

    def _atom_of(self, concrete: Any) -> int:
        raise NotImplementedError


@dataclass(frozen=True)
class Atom:
    """The integers from `min` to `max` that are `residue` modulo `modulus`."""

    min: int | None
    max: int | None
    modulus: int
    residue: int

    def __contains__(self, x: int) -> bool:
        return ((self.min is None or self.min <= x) and (self.max is None or x <= self.max)
                and x % self.modulus == self.residue)


@dataclass(frozen=True)
class Grade:
    """How a transfer function fares. `operands` show any flaw, and `integers` an unsound one."""

    name: Literal["optimal", "sound", "not monotone", "unsound"]
    operands: tuple[Value, Value] | None
    integers: tuple[int, int] | None


class Partition(Domain):
    """A domain of the integers, from a spec such as "sign" or "points:0,10+parity"."""

    def __init__(self, spec: str) -> None:
        context, handle = Context(), Handle(c.em_domain_destroy)
        context.succeed(c.em_domain_create(context, encode(spec), handle.out))
        super().__init__(handle)

    @classmethod
    def _adopt(cls, handle: Handle) -> Partition:
        partition = cls.__new__(cls)
        Domain.__init__(partition, handle)
        return partition

    @property
    def spec(self) -> str:
        return decode(c.em_domain_spec(self._handle))

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """In the order of the bits of a mask."""
        atoms = []
        for atom in range(len(self)):
            bounded, (low, high, modulus, residue) = c_int32(), (c_int64() for _ in range(4))
            succeed(c.em_domain_atom(self._handle, atom, byref(bounded), byref(low), byref(high),
                                     byref(modulus), byref(residue)))
            atoms.append(Atom(*_ends(bounded, low, high), modulus.value, residue.value))
        return tuple(atoms)

    def __eq__(self, other: object) -> bool:
        return self is other or isinstance(other, Partition) and self.atoms == other.atoms

    def __hash__(self) -> int:
        return hash(self.atoms)

    def __repr__(self) -> str:
        return f"Partition({self.spec!r})"

    def __reduce__(self) -> tuple[type[Partition], tuple[str]]:
        return Partition, (self.spec,)

    def apply(self, op: Operator, a: Value, b: Value | int, *, bits: int | None = None) -> Value:
        """The abstract `a op b`. An int is an exact literal."""
        return Value(self, self._look_up(op, code_of(op, OPERATORS, bits), a, b))

    def filter(self, comparison: Comparison, a: Value, b: Value | int, *,
               bits: int | None = None) -> Value:
        """The part of `a` for which the comparison can hold."""
        table = c.EM_FILTER + code_of(comparison, COMPARISONS, bits)
        return Value(self, self._look_up(comparison, table, a, b))

    def test(self, comparison: Comparison, a: Value, b: Value | int, *,
             bits: int | None = None) -> frozenset[bool]:
        """The outcomes that the comparison can have."""
        truth = self._look_up(comparison, c.EM_TEST + code_of(comparison, COMPARISONS, bits), a, b)
        return frozenset(outcome for outcome in (True, False) if truth & _truth([outcome]))

    def grade(self, op: Operator, transfer: Callable[[Value, Value], Value], *,
              bits: int | None = None) -> Grade:
        """Holds a hand-written transfer function against the operator, on sample integers."""
        context, table = Context(), code_of(op, OPERATORS, bits)
        grade, values, integers = c_int32(), (c_uint64 * 2)(), (c_int64 * 2)()

        def work(job: Job) -> None:
            on_masks = job.callback(c.em_transfer, lambda a, b: self._mask_of(
                transfer(Value(self, a), Value(self, b))))
            context.succeed(c.em_domain_check(context, self._handle, table, on_masks, None,
                                              byref(grade), values, integers))

        context.run(work)
        if grade.value == c.EM_OPTIMAL:
            return Grade("optimal", None, None)
        operands = Value(self, values[0]), Value(self, values[1])
        if grade.value == c.EM_UNSOUND:
            return Grade("unsound", operands, (integers[0], integers[1]))
        return Grade("sound" if grade.value == c.EM_SOUND else "not monotone", operands, None)

    def _look_up(self, name: str, table: int, a: Value, b: Value | int) -> int:
        look_up, second = ((c.em_domain_apply, self._mask_of(b)) if isinstance(b, Value)
                           else (c.em_domain_apply_literal, int64(b)))
        result = c_uint64()
        status = look_up(self._handle, table, self._mask_of(a), second, byref(result))
        if status == c.EM_MISUSE:
            raise MisuseError(f"{name!r} names no table of two operands")
        succeed(status)
        return result.value

    def _atom_of(self, concrete: Any) -> int:
        x = operator.index(concrete)
        return next(number for number, atom in enumerate(self.atoms) if x in atom)


class Lattice(Domain):
    """A domain of one's own: the sets of 2 to 64 atoms, over any finite set of elements.

    `eta` gives the atom of an element, as anything hashable. Without it, each element is an atom.
    """

    def __init__(self, elements: Iterable[Hashable],
                 eta: Callable[[Any], Hashable] | None = None) -> None:
        atoms: dict[Hashable, int] = {}
        self._numbers = {each: atoms.setdefault(eta(each) if eta else each, len(atoms))
                         for each in elements}
        self.elements: tuple[Any, ...] = tuple(self._numbers)
        self.atoms: tuple[Any, ...] = tuple(atoms)
        if not 2 <= len(atoms) <= 64:
            kind = TooLargeError if len(atoms) > 64 else MisuseError
            raise kind(f"a lattice has 2 to 64 atoms, not {len(atoms)}")
        context = Context()
        finite, handle = Handle(c.em_finite_destroy), Handle(c.em_domain_destroy)
        names = (c_char_p * len(atoms))(*(encode(str(atom)) for atom in atoms))
        context.succeed(c.em_finite_create(context, len(atoms), None, finite.out))
        context.succeed(c.em_domain_from_finite(context, finite, names, handle.out))
        super().__init__(handle)

    def __repr__(self) -> str:
        return f"<Lattice of {', '.join(map(str, self.atoms))}>"

    def __mul__(self, other: Lattice) -> Lattice:
        """The product, whose elements and atoms are pairs."""
        return Lattice(itertools.product(self.elements, other.elements),
                       lambda pair: (self._eta(pair[0]), other._eta(pair[1])))

    def compose(self, eta: Callable[[Any], Hashable]) -> Lattice:
        """The same elements, with the atoms merged further by a function of the atoms."""
        return Lattice(self.elements, lambda element: eta(self._eta(element)))

    def members(self, value: Value) -> list[Any]:
        """The elements that a value stands for: γ."""
        mask = self._mask_of(value)
        return [element for element, atom in self._numbers.items() if mask >> atom & 1]

    def table(self, operands: int, function: Callable[..., Hashable]) -> Table:
        """The best abstraction of a function on elements. NotImplemented ends the run."""
        return self.table_of_atoms(operands, lambda *atoms: self.abstract(
            *(each for each in self._image(function, atoms) if each is not NotImplemented)))

    def predicate(self, operands: int, function: Callable[..., bool]) -> Predicate:
        """The best abstraction of a condition on elements."""
        return self.predicate_of_atoms(operands, lambda *atoms: self._image(function, atoms))

    def _image(self, function: Callable[..., Any], values: Iterable[Value]) -> Iterable[Any]:
        return itertools.starmap(function, itertools.product(*map(self.members, values)))

    def _eta(self, element: Hashable) -> Any:
        return self.atoms[self._atom_of(element)]

    def _atom_of(self, concrete: Any) -> int:
        if concrete not in self._numbers:
            raise MisuseError(f"{concrete!r} is no element of {self!r}")
        return self._numbers[concrete]
