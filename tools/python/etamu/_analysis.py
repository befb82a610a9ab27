"""The least fixpoint of a graph, and the questions that it answers."""
from __future__ import annotations

from ctypes import byref, c_int32, c_uint32, c_uint64
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable, Literal

from ._domains import Domain, Value
from ._errors import MisuseError
from ._library import Context, Handle, c, decode, succeed, written
from ._names import EXIT, KINDS, Edge, Point, Variable, index_of

if TYPE_CHECKING:
    from ._graph import Graph

Verdict = Literal["proved", "unknown", "fails", "unreachable", "refuted"]
Origin = Literal["unknown", "entry", "assignment", "rand"]

_VERDICTS: dict[int, Verdict] = {
    c.EM_PROVED: "proved", c.EM_UNKNOWN: "unknown", c.EM_FAILS: "fails",
    c.EM_UNREACHABLE: "unreachable", c.EM_REFUTED: "refuted"}
_ORIGINS: dict[int, Origin] = {
    c.EM_FROM_UNKNOWN: "unknown", c.EM_FROM_ENTRY: "entry", c.EM_FROM_ASSIGNMENT: "assignment",
    c.EM_FROM_RAND: "rand"}
_KINDS = {code: name for name, code in KINDS.items()}


@dataclass(frozen=True)
class Witness:
    """A run that fails a check: the starting values that matter, and each choice in turn."""

    inputs: dict[str, int]
    choices: list[int]


@dataclass(frozen=True)
class Check:
    index: int
    kind: str
    line: int
    column: int
    verdict: Verdict
    relations: str = ""  # those that a proof by refinement rests on
    witness: Witness | None = None  # if it is refuted

    @property
    def is_safe(self) -> bool:
        return self.verdict in ("proved", "unreachable")


@dataclass(frozen=True)
class Clue:
    """An operand of a failing test, the part of its value that can fail it, and its origin.

    A compound operand has no variable, and is followed by those that it reads.
    """

    variable: str | None
    value: Value
    offending: Value
    origin: Origin
    point: Point | None


@dataclass(frozen=True)
class Flow:
    """`target` comes next after `source`, which is None for the entry."""

    source: Point | None
    target: Point
    is_taken: bool


class Analysis:
    """What `analyze` and `Graph.solve` return. It never changes, and threads can share it."""

    def __init__(self, graph: Graph, domain: Domain, context: Context, handle: Handle,
                 is_refined: bool) -> None:
        self.graph, self.domain = graph, domain
        self._context, self._handle, self._is_refined = context, handle, is_refined
        self._is_quick = graph._is_small  # the first question about a point can solve again
        #: The table operations that solving took, and "dense" or "sparse".
        self.steps: int = c.em_analysis_steps(handle)
        self.solver = decode(c.em_analysis_solver(handle))

    def __repr__(self) -> str:
        safe = sum(check.is_safe for check in self.checks)
        return f"<Analysis in {self.domain!r}: {safe} of {len(self.checks)} checks safe>"

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """In the order in which they were read or made."""
        with self._context.lock:
            checks = tuple(map(self._check, range(self.graph._count(c.EM_CHECKS))))
        return tuple(self._with_witness(check) if check.verdict == "refuted" else check
                     for check in checks)

    @property
    def is_safe(self) -> bool:
        """Whether no check can fail."""
        return all(check.is_safe for check in self.checks)

    def reached(self, point: Point = EXIT) -> bool:
        return self._holds(c.em_analysis_reached, index_of(point, Point, self.graph._handle))

    def taken(self, edge: Edge) -> bool:
        return self._holds(c.em_analysis_taken, index_of(edge, Edge, self.graph._handle))

    def value(self, variable: Variable | str, point: Point = EXIT) -> Value:
        """Bottom where no run arrives. An unknown name is a KeyError."""
        if isinstance(variable, str):
            variable = self.graph.variables[variable]
        mask = c_uint64()
        self._ask(c.em_analysis_value, point, index_of(variable, Variable, self.graph._handle),
                  byref(mask))
        return Value(self.domain, mask.value)

    def state(self, point: Point = EXIT) -> dict[str, Value] | None:
        """The value of each variable, or None where no run arrives."""
        if not self.reached(point):
            return None
        masks = (c_uint64 * self.graph._count(c.EM_VARIABLES))()
        self._ask(c.em_analysis_state, point, masks, len(masks))
        return {name: Value(self.domain, masks[variable.index])
                for name, variable in self.graph.variables.items()}

    def explain(self, check: Check) -> list[Clue]:
        """Why a check can fail; nothing for one that is safe."""
        if check not in self.checks[check.index:check.index + 1]:
            raise MisuseError(f"{check!r} is of another analysis")
        if check.is_safe:
            return []
        calls = self._collect(c.em_analysis_explain, c.em_clue, check.index)
        return [Clue(self.graph._name(variable) if variable != c.EM_NONE else None,
                     Value(self.domain, value), Value(self.domain, offending), _ORIGINS[origin],
                     self.graph._point(point) if point != c.EM_NONE else None)
                for variable, value, offending, origin, point in calls]

    def flows(self) -> list[Flow]:
        """The control flow between points."""
        point = self.graph._point
        return [Flow(point(source) if source != c.EM_NONE else None, point(target), bool(taken))
                for source, target, taken in self._collect(c.em_analysis_flows, c.em_flow)]

    def _check(self, index: int) -> Check:
        kind, position, verdict = c_int32(), c_uint32(), c_int32()
        succeed(c.em_graph_check_info(self.graph._handle, index, byref(kind), byref(position)))
        succeed(c.em_analysis_verdict(self._handle, index, byref(verdict)))
        relations = written(lambda *room: c.em_analysis_relations(
            self._handle, index, *room)) if self._is_refined else ""
        return Check(index, _KINDS[kind.value], *self.graph._locate(position.value),
                     _VERDICTS[verdict.value], relations)

    def _with_witness(self, check: Check) -> Check:
        witness = Witness({}, [])
        for variable, value in self._collect(c.em_analysis_witness, c.em_witness, check.index):
            if variable == c.EM_NONE:
                witness.choices.append(value)
            else:
                witness.inputs[self.graph._name(variable)] = value
        return replace(check, witness=witness)

    def _holds(self, question: Callable[..., int], index: int) -> bool:
        answer = c_int32()
        with self._context.lock:
            succeed(question(self._handle, index, byref(answer)))
        return bool(answer.value)

    def _ask(self, question: Callable[..., int], point: Point, *arguments: object) -> None:
        index = index_of(point, Point, self.graph._handle)
        self._context.run(
            lambda _: self._context.succeed(question(self._handle, index, *arguments)),
            is_brief=self._is_quick or point == EXIT)
        self._is_quick |= point != EXIT

    def _collect(self, question: Callable[..., int], kind: Any, *arguments: int) -> list[Any]:
        """The arguments of each call that a question makes of its callback."""
        calls: list[Any] = []
        self._context.run(lambda job: self._context.succeed(question(
            self._handle, *arguments, job.callback(kind, lambda *call: calls.append(call)), None)))
        return calls
