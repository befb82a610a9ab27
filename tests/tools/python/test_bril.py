"""The example front end, docs/examples/bril.py."""
import sys
import unittest

sys.path.insert(0, "docs/examples")
from bril import Translator  # noqa: E402


def function(name, parameters, *lines):
    """A line is a label, or `dest op operand...` with `_` for no dest."""
    def instruction(dest, op="", *words):
        if not op:
            return {"label": dest}
        made = {"op": op} if dest == "_" else {"op": op, "dest": dest, "type": "int"}
        if op == "const":
            return {**made, "value": int(words[0])}
        return {**made, "args": [word for word in words if word[0] not in ".@"],
                "labels": [word for word in words if word[0] == "."],
                "funcs": [word[1:] for word in words if word[0] == "@"]}
    return {"name": name, "args": [{"name": each, "type": "int"} for each in parameters],
            "instrs": [instruction(*line.split()) for line in lines]}


def verdicts(*functions):
    graph = Translator({"functions": functions}).graph
    return [check.verdict for check in graph.solve("auto").checks]


class Bril(unittest.TestCase):
    def test_integers_wrap(self):
        self.assertEqual(verdicts(function(
            "main", "", f"big const {2**63 - 1}", "two const 2", "d div big two",
            "d add big big", "d add d two", "q div two d")),
            ["proved", "unknown"])

    def test_arguments_flow_in_and_a_recursive_call_can_swap_them(self):
        main = function("main", "", "one const 1", "zero const 0", "_ call @f one zero")
        self.assertEqual(verdicts(main, function("f", "ab", "q div b a")), ["proved"])
        self.assertEqual(
            verdicts(main, function("f", "ab", "_ call @f b a", "q div b a")), ["unknown"])

    def test_a_branch_narrows_through_its_boolean(self):
        self.assertEqual(verdicts(function(
            "main", "x", "zero const 0", "c eq x zero", "c2 not c", "_ br c2 .a .b",
            ".a", "q div x x", "_ ret", ".b", "q div x x")), ["proved", "fails"])

    def test_nothing_follows_a_return_and_a_label_is_fallen_into(self):
        self.assertEqual(verdicts(function(
            "main", "x", ".a", "q div x x", "_ ret", "q div x x")), ["unknown", "unreachable"])


if __name__ == "__main__":
    unittest.main()
