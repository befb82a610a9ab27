"""Domains and values, apart from any graph."""
import pickle
import random
import unittest

from etamu import Atom, Lattice, MisuseError, Partition, TooLargeError, Value

SIGN = Partition("sign")
NEG, ZER, POS = map(SIGN.abstract, (-1, 0, 1))


class Partitions(unittest.TestCase):
    def test_values_are_a_lattice_of_sets(self):
        self.assertEqual([str(NEG | ZER), str(~ZER), str((NEG | ZER) & ~NEG)],
                         ["negz", "nzer", "zer"])
        self.assertTrue(SIGN.bottom < POS <= POS < SIGN.top and SIGN.top >= POS)
        self.assertFalse(NEG <= POS or NEG & POS)
        self.assertEqual([2**64 in POS, 2**64 in ZER, -2**63 - 1 in NEG], [True, False, True])
        self.assertEqual((ZER | POS).bounds, (0, None))
        self.assertEqual(pickle.loads(pickle.dumps(POS)), POS)
        self.assertEqual(SIGN.atoms[0], Atom(None, -1, 1, 0))

    def test_mistakes(self):
        for mistake in (lambda: POS | Partition("mod:3").top, lambda: Value(SIGN, 8),
                        lambda: Value(SIGN, -1), lambda: SIGN.bottom.bounds,
                        lambda: SIGN.apply("xor", POS, POS)):
            self.assertRaises(MisuseError, mistake)

    def test_operators_hold_what_arithmetic_gives(self):
        domain, chance = Partition("points:0,1,7+mod:5"), random.Random(2)
        for _ in range(300):
            x, y = chance.randint(-20, 20), chance.randint(-20, 20)
            a, b = domain.abstract(x), domain.abstract(y)
            self.assertIn(x - y, domain.apply("sub", a, b))
            self.assertIn(x * y, domain.apply("mul", a, y))
            self.assertIn(x < y, domain.test("lt", a, b))
            self.assertIn(x, domain.filter("le" if x <= y else "gt", a, b))

    def test_tables_are_tight(self):
        self.assertEqual(SIGN.apply("sub", POS, 1), ZER | POS)
        self.assertEqual(SIGN.apply("add", POS, POS, bits=8), NEG | POS)
        self.assertEqual(SIGN.filter("ult", SIGN.top, POS, bits=8), ZER | POS)
        self.assertEqual(SIGN.test("lt", NEG, POS), {True})

    def test_grades(self):
        self.assertEqual(SIGN.grade("mul", lambda a, b: SIGN.apply("mul", a, b)).name, "optimal")
        self.assertEqual(SIGN.grade("mul", lambda a, b: SIGN.top).name, "sound")
        wrong = SIGN.grade("mul", lambda a, b: ZER | POS)
        self.assertEqual(wrong.name, "unsound")
        self.assertLess(wrong.integers[0] * wrong.integers[1], 0)
        self.assertRaises(ZeroDivisionError, SIGN.grade, "mul", lambda a, b: 1 // 0)


class Lattices(unittest.TestCase):
    def test_a_derived_table_is_the_best(self):
        halves = Lattice(range(8), lambda x: "low" if x < 4 else "high")
        self.assertEqual(halves.table(1, lambda x: x // 2).rows, (0b01, 0b01))
        self.assertEqual(halves.table(1, lambda x: (x + 1) % 8).rows, (0b11, 0b11))
        self.assertEqual(halves.table(1, lambda x: x if x > 5 else NotImplemented).rows, (0, 0b10))
        self.assertIn("high", str(halves.abstract(6)))
        self.assertRaises(MisuseError, halves.table, 1, lambda x: x + 1)

    def test_products_and_compositions(self):
        pairs = Lattice("ab") * Lattice(range(6), lambda x: x % 3)
        self.assertEqual(pairs.members(pairs.abstract(("b", 1))), [("b", 1), ("b", 4)])
        merged = pairs.compose(lambda atom: atom == ("a", 0))
        self.assertEqual(merged.members(merged.abstract(("a", 3))), [("a", 0), ("a", 3)])
        self.assertEqual((len(pairs), len(merged)), (6, 2))

    def test_limits(self):
        self.assertIn(63, Lattice(range(64)).top)
        self.assertRaises(TooLargeError, Lattice, range(65))
        self.assertRaises(MisuseError, Lattice, ["one"])


if __name__ == "__main__":
    unittest.main()
