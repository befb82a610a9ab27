"""Proves the divisions of Bril programs safe: python3 bril.py [--refine] FILE.json...

Bril's integers wrap at 64 bits, and its booleans become 0 and 1. Arguments flow into a call, and
its result is unknown. So is the result of any operation outside the core language.
"""
from __future__ import annotations

import argparse
import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import etamu

SAME_NAME = {"add", "sub", "mul", "div", "eq", "lt", "gt", "le", "ge", "and", "or"}


class Translator:
    """One graph for the whole program. Variables and labels are keyed by function and name."""

    def __init__(self, program: Any) -> None:
        self.graph = etamu.Graph()
        self.functions = {function["name"]: function for function in program["functions"]}
        self.variables: dict[tuple[str, str], etamu.Variable] = {}
        self.blocks: dict[tuple[str, str | None], etamu.Block] = defaultdict(self.graph.block)
        self.divisions: list[str] = []  # what to call each check
        start = self.graph.block()
        for name, function in self.functions.items():
            if name == "main" or "main" not in self.functions:
                start.edge(self.blocks[name, None])
            block = self.blocks[name, None]
            for parameter in function.get("args", []):
                if parameter["type"] == "bool":
                    block.assume("ule", self.variable(name, parameter["name"]), 1, bits=64)
            for instruction in function["instrs"]:
                block = self.translate(name, block, instruction)

    def variable(self, function: str, name: str) -> etamu.Variable:
        if (function, name) not in self.variables:
            self.variables[function, name] = self.graph.variable(
                f"@{function} {name}", entry=(-2**63, 2**63 - 1))
        return self.variables[function, name]

    def translate(self, function: str, block: etamu.Block, instruction: Any) -> etamu.Block:
        """Returns the block for what follows."""
        if "label" in instruction:
            block.edge(self.blocks[function, instruction["label"]])
            return self.blocks[function, instruction["label"]]
        op = instruction["op"]
        args = [self.variable(function, name) for name in instruction.get("args", [])]
        targets = [self.blocks[function, label] for label in instruction.get("labels", [])]
        if op == "jmp":
            block.edge(targets[0])
        elif op == "br":
            block.edge(targets[0], "ne", args[0], 0)
            block.edge(targets[1], "eq", args[0], 0)
        elif targets or op in ("speculate", "commit"):
            raise ValueError(f"`{op}` is not supported")
        elif op == "call":
            block = self.call(block, instruction["funcs"][0], args)
        elif op == "div":
            block.require("ne", args[1], 0, kind="division")
            self.divisions.append(f"@{function}: div {' '.join(instruction['args'])}")
        elif op not in SAME_NAME | {"const", "id", "not", "print", "nop", "ret"}:
            block.approximate()
        if "dest" in instruction:
            self.compute(block, self.variable(function, instruction["dest"]), instruction, args)
        return self.graph.block() if op in ("jmp", "br", "ret") else block

    def call(self, block: etamu.Block, callee: str, args: list[etamu.Variable]) -> etamu.Block:
        """One path enters the callee for good. The other goes on as if that had returned."""
        enter, after = self.graph.block(), self.graph.block()
        block.edge(enter)
        block.edge(after)
        after.approximate()
        # A recursive call can swap its parameters, so all arguments are read first.
        copies = [self.variable("", str(place)) for place in range(len(args))]
        parameters = [self.variable(callee, parameter["name"])
                      for parameter in self.functions[callee].get("args", [])]
        for variable, source in [*zip(copies, args), *zip(parameters, copies)]:
            enter.assign(variable, "copy", source)
        enter.edge(self.blocks[callee, None])
        return after

    @staticmethod
    def compute(block: etamu.Block, dest: etamu.Variable, instruction: Any,
                args: list[etamu.Variable]) -> None:
        op = instruction["op"]
        if op in SAME_NAME:
            block.assign(dest, op, *args, bits=64)
        elif op == "not":
            block.assign(dest, "eq", args[0], 0, bits=64)
        elif op == "id":
            block.assign(dest, "copy", args[0])
        elif op == "const" and instruction["type"] in ("int", "bool"):
            block.assign(dest, "copy", int(instruction["value"]), bits=64)
        else:
            block.assign(dest, "any", bits=64)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--domain", default="auto")
    parser.add_argument("--refine", action="store_true")
    options = parser.parse_args()
    safe = total = 0
    for path in options.files:
        try:
            program = Translator(json.loads(path.read_bytes()))
            analysis = program.graph.solve(options.domain, refine=options.refine)
        except (OSError, ValueError, LookupError, TypeError, etamu.Error) as error:
            parser.exit(2, f"{path}: error: {error!r}\n")
        for division, check in zip(program.divisions, analysis.checks):
            if not check.is_safe:
                print(f"{path}: {division!r}: {check.verdict}",
                      *([check.witness.inputs] if check.witness else []))
            safe += check.is_safe
            total += 1
    print(f"{safe} of {total} divisions are safe")
    return safe < total


if __name__ == "__main__":
    sys.exit(main())
