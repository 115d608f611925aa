"""The mutants of a module. Cosmic Ray finds and makes them."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator
from cosmic_ray.plugins import get_operator

from tests.mutation.scope import SETTINGS

Position = tuple[int, int]  # a line and a column


class ReplaceWithOpposite(Operator):
    """Turns a call of `min` into one of `max`, the `first` day of a span into its `last`, and so on."""

    opposites = {name: other for pair in SETTINGS["opposites"] for name, other in (pair, reversed(pair))}

    def mutation_positions(self, node):
        is_opposite = node.type == "name" and node.value in self.opposites and not node.is_definition()
        if is_opposite and (node.get_next_leaf() == "(" or node.get_previous_leaf() == "."):
            yield node.start_pos, node.end_pos

    def mutate(self, node, index):
        node.value = self.opposites[node.value]
        return node

    @classmethod
    def examples(cls):
        return ()


OPERATORS = {name: get_operator(f"core/{name}")() for name in SETTINGS["operators"]}
OPERATORS["ReplaceWithOpposite"] = ReplaceWithOpposite()


@cache
def source_of(module: Path) -> str:
    return module.read_text("utf-8")


@dataclass(frozen=True)
class Mutant:
    module: Path
    line: int
    operator: str
    occurrence: int
    statement: frozenset[int]  # the lines of the statement that it changes
    key: str  # stays the same when other lines are edited

    def source(self) -> str:
        return mutate_code(source_of(self.module), OPERATORS[self.operator], self.occurrence)

    def __str__(self) -> str:
        before, after = (text.splitlines()[self.line - 1].strip() for text in (source_of(self.module), self.source()))
        return f"{self.module}:{self.line}\n  - {before}\n  + {after}"


def mutants_of(module: Path) -> list[Mutant]:
    source = source_of(module)
    lines, tree, nodes = source.splitlines(), ast.parse(source), list(ast_nodes(get_ast(source)))
    left_out, statements = list(_annotations_and_messages(tree)), _statements(tree)
    mutants = []
    for name, operator in OPERATORS.items():
        places = [(node, start) for node in nodes for start, _ in operator.mutation_positions(node)]
        keys: list[str] = []
        for occurrence, (node, (line, column)) in enumerate(places):
            text = lines[line - 1]
            keys.append(f"{module} {name} {column} {text}")
            in_bytes = (line, len(text[:column].encode()))  # as `ast` counts columns
            # Cosmic Ray takes the * before keyword-only parameters for a multiplication.
            is_marker = node == "*" and node.parent.type in ("parameters", "lambdef")
            if not is_marker and not any(start <= in_bytes < end for start, end in left_out):
                key = f"{keys[-1]} {keys.count(keys[-1])}"
                mutants.append(Mutant(module, line, name, occurrence, statements.get(line, frozenset([line])), key))
    return sorted(mutants, key=lambda mutant: mutant.line)


def _annotations_and_messages(tree: ast.AST) -> Iterator[tuple[Position, Position]]:
    """Yield the start and the end of each type annotation and each f-string."""
    for node in ast.walk(tree):
        message = node if isinstance(node, ast.JoinedStr) else None
        if part := message or getattr(node, "annotation", None) or getattr(node, "returns", None):
            yield (part.lineno, part.col_offset), (part.end_lineno, part.end_col_offset)


def _statements(tree: ast.AST) -> dict[int, frozenset[int]]:
    """Map each line to all lines of its statement, without those of the statements inside that one."""
    owners = {}
    for node in ast.walk(tree):  # outer statements come first
        if isinstance(node, ast.stmt):
            owners |= dict.fromkeys(range(node.lineno, node.end_lineno + 1), node)
    return {line: frozenset(other for other in owners if owners[other] is node) for line, node in owners.items()}
