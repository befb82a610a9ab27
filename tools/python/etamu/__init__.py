"""A bit-vector abstract interpreter.

>>> import etamu
>>> etamu.analyze("x := y * y; assert x >= 0").checks[0].verdict
'proved'
"""
from ._analysis import Analysis, Check, Clue, Flow, Verdict, Witness
from ._domains import Atom, Domain, Grade, Lattice, Partition, Predicate, Table, Value
from ._errors import Error, InputError, InputWarning, MisuseError, TooLargeError, UnsupportedError
from ._graph import Block, Graph, analyze
from ._library import Progress, c, decode
from ._names import EXIT, Comparison, Edge, Operator, Point, Variable

__version__ = decode(c.em_version())
__all__ = [
    "EXIT", "Analysis", "Atom", "Block", "Check", "Clue", "Comparison", "Domain", "Edge", "Error",
    "Flow", "Grade", "Graph", "InputError", "InputWarning", "Lattice", "MisuseError", "Operator",
    "Partition", "Point", "Predicate", "Progress", "Table", "TooLargeError", "UnsupportedError",
    "Value", "Variable", "Verdict", "Witness", "analyze",
]
del c, decode
