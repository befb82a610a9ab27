"""WHILE text, and what an analysis tells of it."""
import json
import pickle
import subprocess
import unittest
import warnings
from pathlib import Path

import etamu


def verdicts(text, *domain, **options):
    return [check.verdict for check in etamu.analyze(text, *domain, **options).checks]


class Text(unittest.TestCase):
    def test_all_four_verdicts_with_their_places(self):
        analysis = etamu.analyze(
            "x := y * y;\nassert x >= 0;\n/* é */ z := 1 / x;\nassert x < 0;\nassert x == 1")
        self.assertEqual(
            [(check.kind, check.line, check.verdict) for check in analysis.checks],
            [("assert", 2, "proved"), ("division", 3, "unknown"), ("assert", 4, "fails"),
             ("assert", 5, "unreachable")])
        self.assertEqual(analysis.checks[1].column, 16)
        self.assertFalse(analysis.is_safe)
        self.assertIsNone(analysis.state())

    def test_options_change_the_answer(self):
        self.assertEqual(verdicts("x := 7; assert x == 7"), ["unknown"])
        self.assertEqual(verdicts("x := 7; assert x == 7", domain="auto"), ["proved"])
        self.assertEqual(verdicts("assert x == 0", initial="zero"), ["proved"])
        wraps = "assume x > 0; x := x + 1; assert x > 0"
        self.assertEqual(verdicts(wraps) + verdicts(wraps, bits=8), ["proved", "unknown"])

    def test_text_can_be_any_buffer(self):
        for text in ("assert 1 < 2".encode("utf-16"), bytearray(b"assert 1 < 2")):
            self.assertEqual(verdicts(text), ["proved"])
        self.assertRaises(TypeError, etamu.analyze, 5)

    def test_it_agrees_with_the_command(self):
        files = sorted(Path("tests/cases").glob("*.while"))
        reports = subprocess.run(
            ["etamu", "analyze", "--domain", "auto", "--format", "json", "--invariants", *files],
            capture_output=True).stdout.splitlines()
        self.assertEqual(len(reports), len(files))
        for file, report in zip(files, map(json.loads, reports)):
            analysis = etamu.analyze(file.read_bytes(), "auto")
            self.assertEqual(analysis.domain.spec, report["domain"]["spec"])
            self.assertEqual([(c.line, c.column, c.verdict) for c in analysis.checks],
                             [(c["line"], c["column"], c["verdict"]) for c in report["checks"]])
            for point, shown in zip(analysis.graph.points(), report["invariants"]):
                state = analysis.state(point)
                self.assertEqual((point.line, point.column), (shown["line"], shown["column"]))
                self.assertEqual(
                    state and {name: [atom for atom in range(64) if value.mask >> atom & 1]
                               for name, value in state.items()}, shown["state"])

    def test_an_error_has_its_place(self):
        with self.assertRaises(etamu.InputError) as caught:
            etamu.analyze("skip;\nx := ;", filename="p.while")
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.line, error.column), (2, 6))
        self.assertTrue(str(error).startswith("p.while:2:6: "))

    def test_bad_options_are_refused(self):
        for options in ({"bits": 1}, {"bits": 0}, {"initial": "one"}, {"threads": 0},
                        {"domain": "sign\0"}):
            self.assertRaises(etamu.MisuseError, etamu.analyze, "skip", **options)
        self.assertRaises(etamu.InputError, etamu.analyze, "skip", "sing")
        self.assertRaises(TypeError, etamu.analyze, "skip", 3)

    def test_a_warning_is_not_silent(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = etamu.Graph.read("skip;\nassume ~1 < x")
        self.assertEqual([each.category for each in caught], [etamu.InputWarning])
        self.assertEqual(graph.warnings[0].line, 2)

    def test_an_explanation_names_the_origin(self):
        analysis = etamu.analyze("d := 1;\nif n > 0 then {\nd := 0 }\nq := 9 / d; assert d > 0")
        [clue] = analysis.explain(analysis.checks[0])
        self.assertEqual((clue.variable, str(clue.value), str(clue.offending), clue.origin),
                         ("d", "posz", "zer", "assignment"))
        self.assertEqual(clue.point.line, 3)
        self.assertEqual(analysis.explain(analysis.checks[1]), [])
        other = etamu.analyze("assert x > 0")
        self.assertRaises(etamu.MisuseError, analysis.explain, other.checks[0])

    def test_refinement_proves_a_relation_and_refutes_a_fault(self):
        text = "y := x; while rand > 0 do { x := x + 1; y := y + 1 } assert x == y"
        self.assertEqual(verdicts(text, "auto"), ["unknown"])
        [proved] = etamu.analyze(text, refine=True).checks
        self.assertEqual((proved.verdict, proved.witness), ("proved", None))
        self.assertRegex(proved.relations, "x.*y|y.*x")
        [refuted] = etamu.analyze("a := rand(2, 9); assert a * 100 + b != 512 || b > 99 || b < 0",
                                  refine=True, threads=2).checks
        self.assertEqual((refuted.verdict, refuted.is_safe), ("refuted", False))
        self.assertEqual(refuted.witness, etamu.Witness({"b": 12}, [5]))

    def test_flows_show_the_way_not_taken(self):
        flows = etamu.analyze("x := 1;\nif x < 0 then {\nskip }").flows()
        self.assertCountEqual(
            [(flow.source and flow.source.line, flow.target.line, flow.is_taken) for flow in flows],
            [(None, 1, True), (1, 2, True), (2, 3, False), (2, 0, True), (3, 0, False)])


if __name__ == "__main__":
    unittest.main()
