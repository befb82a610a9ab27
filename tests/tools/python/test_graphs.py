"""Graphs that are built call by call."""
import gc
import random
import unittest

import etamu
from etamu import EXIT, Graph, MisuseError
from etamu._library import Handle

TAINT = etamu.Lattice(["clean", "tainted"])


def signed(x, bits):
    return (x + 2**(bits - 1)) % 2**bits - 2**(bits - 1)


def quotient(x, y):
    return abs(x) // abs(y) * (-1 if (x < 0) != (y < 0) else 1)


# On 4 bits; u and v are x and y without a sign.
ARITHMETIC = {
    "add": "x + y", "sub": "x - y", "mul": "x * y", "div": "quotient(x, y)",
    "rem": "x - quotient(x, y) * y", "udiv": "u // v", "urem": "u % v", "and": "x & y",
    "or": "x | y", "xor": "x ^ y", "shl": "x << v", "lshr": "u >> v", "ashr": "x >> v",
    "eq": "x == y", "ne": "x != y", "lt": "x < y", "le": "x <= y", "gt": "x > y", "ge": "x >= y",
    "ult": "u < v", "ule": "u <= v", "ugt": "u > v", "uge": "u >= v",
    "add_overflows": "not -8 <= x + y < 8", "sub_overflows": "not -8 <= x - y < 8",
    "mul_overflows": "not -8 <= x * y < 8", "div_overflows": "quotient(x, y) == 8"}


class Building(unittest.TestCase):
    def test_a_loop(self):
        graph = Graph()
        i, n = graph.variable("i", entry=0), graph.variable("n", entry=(1, 10))
        head, body = graph.block(), graph.block()
        stays, leaves = head.edge(body, "lt", i, n), head.edge(EXIT, "ge", i, n)
        never = head.edge(EXIT, "lt", i, 0)
        inside = body.point(line=7)
        first = body.require("le", i, 9, line=8, column=2)
        body.assign(i, "add", i, 1)
        body.edge(head)
        analysis = graph.solve("points:0,1,9,10")
        self.assertEqual(analysis.checks[first], etamu.Check(0, "assert", 8, 2, "proved"))
        self.assertEqual(analysis.value(i, inside).bounds, (0, 9))
        self.assertEqual(analysis.value("i").bounds, (1, 10))
        self.assertEqual([analysis.taken(e) for e in (stays, leaves, never)], [True, True, False])
        self.assertEqual(graph.points(), [inside])

    def test_each_name_means_its_operation(self):
        exact = etamu.Partition("points:" + ",".join(map(str, range(-8, 16))))
        chance, graph, expected = random.Random(1), Graph(), {}
        block = graph.block()
        for op, formula in ARITHMETIC.items():
            for x, y in [(-8, -1)] + [(chance.randint(-8, 7), chance.randint(-8, 7) or 1)
                                      for _ in range(12)]:
                result = graph.variable()
                block.assign(result, op, graph.variable(entry=x), graph.variable(entry=y), bits=4)
                names = {"x": x, "y": y, "u": x % 16, "v": y % 16, "quotient": quotient}
                expected[result] = op, signed(eval(formula, names), 4)
        for op, x, y in (("trunc", 13, -3), ("sext", -3, -3), ("zext", -3, 13)):
            result = graph.variable()
            block.assign(result, op, graph.variable(entry=x), bits=4)
            expected[result] = op, y
        block.edge(EXIT)
        analysis = graph.solve(exact)
        for result, (op, x) in expected.items():
            self.assertEqual(analysis.value(result), exact.abstract(x), op)

    def test_a_wide_constant_is_never_cut_in_silence(self):
        graph = Graph()
        x, block = graph.variable(), graph.block()
        self.assertRaises(etamu.TooLargeError, block.assign, x, "copy", 2**64 + 1)
        self.assertRaises(etamu.TooLargeError, graph.variable, entry=(0, 2**63))
        block.assign(x, "copy", 2**64 - 1, bits=64)
        block.edge(EXIT)
        self.assertEqual(str(graph.solve().value(x)), "neg")

    def test_one_check_in_two_places(self):
        graph = Graph()
        x, start = graph.variable(), graph.block()
        check = None
        for comparison in ("lt", "gt"):
            side = graph.block()
            start.edge(side, comparison, x, 0)
            check = side.require("gt", x, 0, check=check, kind="overflow")
        self.assertEqual([(c.kind, c.verdict) for c in graph.solve().checks],
                         [("overflow", "unknown")])

    def test_no_run_through_an_approximation_refutes(self):
        for is_exact, verdict in (True, "refuted"), (False, "unknown"):
            graph = Graph()
            x, block = graph.variable("x"), graph.block()
            if not is_exact:
                block.approximate()
            block.require("ne", x, 5)
            [check] = graph.solve(refine=True).checks
            self.assertEqual(check.verdict, verdict)
            self.assertEqual(check.witness, etamu.Witness({"x": 5}, []) if is_exact else None)

    def test_a_lattice_of_ones_own(self):
        is_clean = TAINT.predicate(1, lambda a: a == "clean")
        graph = Graph()
        fixed, text = graph.variable(entry=TAINT.abstract("clean")), graph.variable("text")
        start, guarded = graph.block(), graph.block()
        start.assign(text, TAINT.top)
        start.assign(text, TAINT.table(2, max), fixed, text)
        start.edge(guarded, is_clean, text)
        start.edge(EXIT, ~is_clean, text)
        guarded.require(is_clean, text)
        guarded.assign(text, TAINT.abstract("tainted"))
        guarded.require(is_clean, text)
        analysis = graph.solve()
        self.assertEqual([check.verdict for check in analysis.checks], ["proved", "fails"])
        self.assertEqual(TAINT.members(analysis.value(text)), ["tainted"])
        self.assertEqual(analysis.explain(analysis.checks[1])[0].variable, "text")
        self.assertRaises(MisuseError, graph.solve, "parity")

    def test_the_order_of_a_tables_operands(self):
        digits, graph = etamu.Lattice(range(5)), Graph()
        a, b = (graph.variable(entry=digits.abstract(x)) for x in (4, 1))
        block = graph.block()
        block.assign(a, digits.table(2, lambda x, y: (x - y) % 5), a, b)
        block.require(digits.predicate(2, lambda x, y: x > y), a, b)
        block.edge(EXIT)
        analysis = graph.solve()
        self.assertEqual((analysis.value(a), analysis.is_safe), (digits.abstract(3), True))

    def test_integers_have_no_meaning_in_a_lattice(self):
        with self.assertRaises(MisuseError):
            Graph.read("x := x + 1").solve(TAINT)

    def test_mistakes_leave_the_graph_whole(self):
        graph, other = Graph(), Graph()
        x, block = graph.variable("x"), graph.block()
        for kind, mistake in [
                (MisuseError, lambda: graph.variable("x")),
                (MisuseError, lambda: block.assign(x, "plus", x, x)),
                (MisuseError, lambda: block.assign(x, "add", x, x, bits=65)),
                (MisuseError, lambda: block.assign(x, "xor", x, x)),
                (MisuseError, lambda: block.assign(other.variable(), "any")),
                (MisuseError, lambda: block.assume("lt", other.variable(), 0)),
                (MisuseError, lambda: block.edge(other.block())),
                (MisuseError, lambda: block.require("always", check=2**32)),
                (TypeError, lambda: block.assign(x, "add", x)),
                (TypeError, lambda: block.assign(x, "copy", 1.5)),
                (TypeError, lambda: block.assign("x", "any"))]:
            self.assertRaises(kind, mistake)
        block.edge(EXIT)
        self.assertEqual(str(graph.solve().value(x)), "any")
        self.assertRaises(MisuseError, graph.block)

    def test_the_librarys_own_message_comes_through(self):
        self.assertRaisesRegex(MisuseError, "no block to start in", Graph().solve)

    def test_results_outlive_all_else_even_in_cycles(self):
        for _ in range(20):
            analysis = etamu.analyze("x := 3", "auto")
            analysis.cycle = analysis.graph.cycle = analysis
            value = analysis.value("x")
            del analysis
            gc.collect(0)
        gc.collect()
        self.assertIn(3, value)
        self.assertEqual(value.domain.apply("sub", value, 100).bounds[0], None)

    def test_a_handle_is_destroyed_before_what_it_borrows(self):
        for in_cycle in False, True:
            order = []
            handles = [Handle(lambda _: order.append("context"))]
            handles.append(Handle(lambda _: order.append("graph"), handles[0]))
            handles.append(Handle(lambda _: order.append("analysis"), handles[1]))
            handles.append(handles if in_cycle else None)
            del handles
            for _ in range(3):
                gc.collect()
            self.assertEqual(order, ["analysis", "graph", "context"])


if __name__ == "__main__":
    unittest.main()
