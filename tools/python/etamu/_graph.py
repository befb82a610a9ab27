"""Programs: read from text, or built block by block."""
from __future__ import annotations

import operator
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from ctypes import byref, c_int64, c_uint32, c_uint64
from types import MappingProxyType
from typing import Literal, Union

from ._analysis import Analysis
from ._domains import Domain, Lattice, Partition, Predicate, Rows, Table, Value
from ._errors import InputWarning, MisuseError
from ._library import Context, Handle, Job, Progress, c, decode, encode, int64
from ._names import (COMPARISONS, EXIT, KINDS, OPERATORS, Comparison, Edge, Kind, Operator, Point,
                     Variable, arity, code_of, index_of)

Operand = Union[Variable, int]
Condition = Union[Comparison, Predicate]

# Below so many bytes of text or building calls, work is over before anyone could interrupt it.
_SMALL = 10_000
_ASSIGNABLE = {**OPERATORS, **{name: c.EM_TRUTH | code for name, code in COMPARISONS.items()}}


class Graph:
    """A program. Once it has been read or solved it is finished, and threads can share it."""

    def __init__(self) -> None:
        self._start(Context())
        self._context.succeed(c.em_graph_create(self._context, self._handle.out))

    def _start(self, context: Context) -> None:
        self._context, self._handle = context, Handle(c.em_graph_destroy, context)
        self._source: Handle | None = None
        self._places: list[tuple[int, int]] = []  # by position, if there is no source
        self._variables: dict[str, Variable] = {}
        self._tables: dict[tuple[type, tuple[int, ...]], int] = {}
        self._domain: Domain | None = None  # that of its tables and values
        self._size = 0
        self._is_finished = False
        #: What the reader doubted.
        self.warnings: tuple[InputWarning, ...] = ()

    # ---- Reading ----

    @classmethod
    def read(cls, text: str | bytes, *, filename: str = "<text>", bits: int | None = None,
             initial: Literal["any", "zero"] = "any", threads: int = 1,
             progress: Progress | None = None) -> Graph:
        """Reads a WHILE program. Its warnings also go to Python's `warnings`."""
        data = (text.encode("utf-8", "surrogateescape") if isinstance(text, str)
                else text if isinstance(text, bytes) else bytes(memoryview(text)))
        graph, context = cls.__new__(cls), Context(filename, bits=bits, initial=initial,
                                                   threads=threads)
        graph._start(context)
        graph._source = source = Handle(c.em_source_destroy, context, data)
        graph._size, graph._is_finished = len(data), True

        def work(_: Job) -> None:
            context.succeed(c.em_source_create(context, data, len(data), source.out))
            context.succeed(c.em_graph_read(context, source, graph._handle.out))

        context.run(work, progress, graph._is_small)
        graph.warnings = tuple(map(graph._warning, range(graph._count(c.EM_WARNINGS))))
        for warning in graph.warnings:
            warnings.warn(warning, stacklevel=2)
        return graph

    def _warning(self, index: int) -> InputWarning:
        position = c_uint32()
        message = decode(c.em_graph_warning(self._handle, index, byref(position)))
        return InputWarning(message, self._context.filename, *self._locate(position.value))

    # ---- What it holds ----

    @property
    def variables(self) -> Mapping[str, Variable]:
        if self._source and not self._variables:
            names = map(self._name, range(self._count(c.EM_VARIABLES)))
            self._variables = {name: Variable(self._handle, index, name)
                               for index, name in enumerate(names)}
        return MappingProxyType(self._variables)

    def points(self) -> list[Point]:
        return [self._point(index) for index in range(self._count(c.EM_POINTS))]

    @property
    def _is_small(self) -> bool:
        return self._size < _SMALL

    def _count(self, what: int) -> int:
        with self._context.lock:
            return int(c.em_graph_count(self._handle, what))

    def _name(self, variable: int) -> str:
        with self._context.lock:
            return decode(c.em_graph_variable_name(self._handle, variable))

    def _point(self, index: int) -> Point:
        if index == EXIT.index:
            return EXIT
        position = c_uint32()
        with self._context.lock:
            self._context.succeed(c.em_graph_point_info(self._handle, index, byref(position)))
        return Point(self._handle, index, *self._locate(position.value))

    def _locate(self, position: int) -> tuple[int, int]:
        if not self._source:
            return self._places[position]
        line, column = c_uint32(), c_uint32()
        with self._context.lock:
            self._context.succeed(
                c.em_source_locate(self._source, position, byref(line), byref(column)))
        return line.value, column.value

    # ---- Building ----

    def variable(self, name: str | None = None,
                 entry: Value | tuple[int, int] | int | None = None) -> Variable:
        """A new variable. It starts as `entry`: a value, an integer, both ends, or anything."""
        with self._building():
            name = f"%{self._count(c.EM_VARIABLES)}" if name is None else name
            if name in self._variables:
                raise MisuseError(f"there is a variable {name!r} already")
            start: tuple[int, ...] = ()
            if isinstance(entry, Value):
                self._bind(entry.domain)
                give, start = c.em_graph_entry_value, (len(entry.domain), entry.mask)
            elif entry is not None:
                low, high = entry if isinstance(entry, tuple) else (entry, entry)
                give, start = c.em_graph_entry, (int64(low), int64(high))
            index = self._made(c.em_graph_variable(self._handle, encode(name)))
            if start:
                self._context.succeed(give(self._handle, index, *start))
            variable = self._variables[name] = Variable(self._handle, index, name)
            return variable

    def block(self) -> Block:
        """A new block. The first is the entry."""
        with self._building():
            return Block(self, self._made(c.em_graph_block(self._handle)))

    @contextmanager
    def _building(self) -> Iterator[None]:
        with self._context.lock:
            if self._is_finished:
                raise MisuseError("a graph that was read or solved cannot change")
            self._size += 1
            yield

    def _made(self, index: int) -> int:
        if index == c.EM_NONE:
            # A failure sticks, so any building function now returns its status.
            self._context.succeed(c.em_graph_entry(self._handle, c.EM_NONE, 0, 0))
        return index

    def _bind(self, domain: Domain) -> None:
        """The library only counts atoms, so it would take one domain's table for another's."""
        if self._domain is not None and domain != self._domain:
            raise MisuseError(f"this graph is for {self._domain!r}, not for {domain!r}")
        self._domain = domain

    def _position(self, line: int, column: int) -> int:
        self._places.append((line, column))
        return len(self._places) - 1

    def _operand(self, operand: Operand, bits: int | None) -> int:
        if isinstance(operand, Variable):
            return index_of(operand, Variable, self._handle)
        number = c_int64(operator.index(operand) % 2**64).value if bits else int64(operand)
        return self._made(c.em_graph_constant(self._handle, number))

    def _own(self, rows: Rows, operands: tuple[Operand, ...], bits: int | None) -> int:
        if bits is not None or not all(isinstance(each, Variable) for each in operands):
            raise MisuseError("a table or a predicate takes variables, and no width")
        self._bind(rows.domain)
        if len(rows.rows) != len(rows.domain) ** rows.operands:
            raise MisuseError(f"{rows!r} has the wrong number of rows")
        key = type(rows), rows.rows
        if key not in self._tables:
            add = c.em_graph_predicate if isinstance(rows, Predicate) else c.em_graph_table
            self._tables[key] = self._made(add(self._handle, rows.operands, len(rows.domain),
                                               (c_uint64 * len(rows.rows))(*rows.rows)))
        is_negated = isinstance(rows, Predicate) and rows.is_negated
        return self._tables[key] ^ (int(c.EM_ALWAYS) if is_negated else 0)

    def _operation(self, op: str | Rows, codes: dict[str, int], operands: tuple[Operand, ...],
                   bits: int | None) -> tuple[int, ...]:
        """An operator or a comparison, and its two operands, as the library takes them."""
        if isinstance(op, Rows):
            code, needed = self._own(op, operands, bits), op.operands
        else:
            code, needed = code_of(op, codes, bits), arity(op)
        if len(operands) != needed:
            raise TypeError(f"{op!r} takes {needed} operands, not {len(operands)}")
        return code, *(self._operand(each, bits) for each in operands), *[c.EM_NONE] * (2 - needed)

    def _condition(self, condition: Condition, operands: tuple[Operand, ...],
                   bits: int | None) -> tuple[int, ...]:
        if isinstance(condition, Table):
            raise TypeError("expected a comparison or a Predicate, not a Table")
        return self._operation(condition, COMPARISONS, operands, bits)

    # ---- Solving ----

    def solve(self, domain: Domain | str | None = None, *, refine: bool = False, threads: int = 1,
              progress: Progress | None = None,
              solver: Literal["auto", "dense", "sparse"] = "auto", simd: str = "auto") -> Analysis:
        """Finds the least fixpoint, and with `refine` works further on each check that can fail.

        `domain` can be a spec or "auto". Without one, it is that of the graph's own tables and
        values; or else "sign", or "auto" for refining.
        """
        if domain is None:
            domain = self._domain or ("auto" if refine else "sign")
        if not isinstance(domain, (str, Partition, Lattice)):
            raise TypeError(f"expected a Domain or a spec, not {type(domain).__name__}")
        asked, context = domain, Context(threads=threads, solver=solver, simd=simd)
        with self._context.lock:
            self._is_finished = True

        def work(_: Job) -> Analysis:
            found = self._find_domain(context, asked)
            handle = Handle(c.em_analysis_destroy, context, self._handle, found._handle)
            context.succeed(c.em_solve(context, self._handle, found._handle, handle.out))
            if refine:
                context.succeed(c.em_refine(handle))
            return Analysis(self, found, context, handle, refine)

        return context.run(work, progress, self._is_small and not refine)

    def _find_domain(self, context: Context, domain: Domain | str) -> Domain:
        if domain == "auto":
            handle = Handle(c.em_domain_destroy)
            context.succeed(c.em_domain_choose(context, self._handle, handle.out))
            domain = Partition._adopt(handle)
        elif isinstance(domain, str):
            domain = Partition(domain)
        if self._domain is not None:
            self._bind(domain)
        return domain


class Block:
    """Straight-line code and the edges after it. `bits` makes an operation wrap at that width."""

    def __init__(self, graph: Graph, index: int) -> None:
        self.graph, self.index = graph, index

    def __repr__(self) -> str:
        return f"<Block {self.index}>"

    def assign(self, variable: Variable, op: Operator | Comparison | Table | Value,
               *operands: Operand, bits: int | None = None) -> None:
        """Appends `variable := op(operands)`. A comparison gives 1 or 0, a value any member."""
        graph = self.graph
        if isinstance(op, Predicate):
            raise TypeError("expected an operator, a Table or a Value, not a Predicate")
        table = Table(op.domain, 0, (op.mask,)) if isinstance(op, Value) else op
        with graph._building():
            graph._context.succeed(c.em_graph_assign(
                graph._handle, self.index, index_of(variable, Variable, graph._handle),
                *graph._operation(table, _ASSIGNABLE, operands, bits)))

    def assume(self, condition: Condition, *operands: Operand, bits: int | None = None) -> None:
        """Ends the runs in which the condition is false."""
        graph = self.graph
        with graph._building():
            graph._context.succeed(c.em_graph_assume(
                graph._handle, self.index, *graph._condition(condition, operands, bits)))

    def require(self, condition: Condition, *operands: Operand, bits: int | None = None,
                kind: Kind = "assert", line: int = 0, column: int = 0,
                check: int | None = None) -> int:
        """Appends a check, and returns its place in `Analysis.checks`.

        Given such a place as `check`, it tests that check here too. A division makes no check.
        """
        graph = self.graph
        with graph._building():
            test = graph._condition(condition, operands, bits)
            if check is None:
                check = graph._made(c.em_graph_check(graph._handle, code_of(kind, KINDS),
                                                     graph._position(line, column)))
            elif not 0 <= check < graph._count(c.EM_CHECKS):
                raise MisuseError(f"there is no check {check}")
            graph._context.succeed(c.em_graph_require(graph._handle, self.index, check, *test))
            return check

    def edge(self, target: Block | Point, condition: Condition = "always", *operands: Operand,
             bits: int | None = None) -> Edge:
        """Lets a run go on to a block, or to EXIT. It takes any edge that it can, or ends."""
        graph = self.graph
        if target != EXIT and not (isinstance(target, Block) and target.graph is graph):
            raise MisuseError(f"{target!r} is neither a block of this graph nor EXIT")
        with graph._building():
            edge = Edge(graph._handle, graph._count(c.EM_EDGES))
            graph._context.succeed(c.em_graph_edge(graph._handle, self.index, target.index,
                                                   *graph._condition(condition, operands, bits)))
            return edge

    def approximate(self) -> None:
        """Says that the graph allows more here than its source: no run through it refutes."""
        with self.graph._building():
            self.graph._context.succeed(c.em_graph_approximate(self.graph._handle, self.index))

    def point(self, line: int = 0, column: int = 0) -> Point:
        """Names the place after what the block holds so far."""
        graph = self.graph
        with graph._building():
            index = c.em_graph_point(graph._handle, self.index, graph._position(line, column))
            return Point(graph._handle, graph._made(index), line, column)


def analyze(text: str | bytes, domain: Partition | str | None = None, *, refine: bool = False,
            filename: str = "<text>", bits: int | None = None,
            initial: Literal["any", "zero"] = "any", threads: int = 1,
            progress: Progress | None = None) -> Analysis:
    """Reads a WHILE program and solves it, as `etamu analyze` does."""
    graph = Graph.read(text, filename=filename, bits=bits, initial=initial, threads=threads,
                       progress=progress)
    return graph.solve(domain, refine=refine, threads=threads, progress=progress)
