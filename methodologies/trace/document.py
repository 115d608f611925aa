"""Write and read a trace as JSON. It embeds its formulas and labels, so later releases display it unchanged."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from methodologies.trace.arithmetic import resolve
from methodologies.trace.equations import figures_in
from methodologies.trace.figures import Calculated, Choice, Counted, Figure, Metered, Published, Stated
from methodologies.trace.formulas import Formula
from methodologies.trace.sources import Interpretation
from methodologies.trace.units import unit

TRACE_FORMAT = 1
Json = dict[str, Any]


def write_trace(roots: Iterable[Figure]) -> Json:
    """Serialise `roots` and all that they depend on: their operands and the options of any `Choice`, recursively."""
    equations: Json = {}
    figures: Json = {}
    seen: set[Figure] = set()
    waiting = deque(roots)
    while waiting:
        figure = waiting.popleft()
        if figure in seen:
            continue
        seen.add(figure)
        if not figure.known:
            raise ValueError("A figure is unknown, and no error says why.")
        node = _write_figure(figure)
        if figures.setdefault(figure.key, node) != node:
            raise ValueError(f"Two different figures have the key {figure.key}.")
        if isinstance(origin := figure.origin, Calculated):
            equation = origin.equation
            if equation.id not in equations:
                equations[equation.id] = {"formula": _as_lists(equation.formula), "symbols": dict(equation.symbols)}
            waiting.extend(used for operand in origin.operands.values() for used in figures_in(operand))
        for note in figure.notes:
            if isinstance(note, Choice):
                waiting.extend(option.figure for option in note.options if option.figure)
    return {"format": TRACE_FORMAT, "equations": equations, "figures": figures}


def _write_figure(figure: Figure) -> Json:
    node: Json = {
        "symbol": figure.symbol,
        "label": figure.label,
        "subject": figure.subject,
        "value": figure.value,
        "unit": figure.unit.name,
    }
    notes = figure.notes
    match figure.origin:
        case Calculated(equation, operands):
            keys = {
                name: operand.key if isinstance(operand, Figure) else [used.key for used in operand]
                for name, operand in operands.items()
            }
            node |= {"kind": "calculated", "equation": equation.id, "operands": keys}
            if equation.citation:
                node["citation"] = vars(equation.citation).copy()
            notes = (*equation.interpretations, *notes)
        case Stated(address):
            node |= {"kind": "stated", "address": asdict(address)}
        case Published(citation):
            node |= {"kind": "published", "citation": asdict(citation)}
        case Counted(explanation):
            node |= {"kind": "counted"}
            notes = (explanation, *notes)
        case Metered(stream, spans, readings):
            days = [[first.isoformat(), last.isoformat()] for first, last in spans]
            node |= {"kind": "metered", "stream": dict(stream), "spans": days, "readings": readings}
    for note in notes:
        if isinstance(note, Interpretation):
            node.setdefault("interpretations", []).append(vars(note).copy())
        elif isinstance(note, Choice):
            node.setdefault("choices", []).append(_write_choice(note))
        else:
            node.setdefault("notes", []).append(note)
    return node


def _write_choice(choice: Choice) -> Json:
    options = [
        {"label": opt.label, "remark": opt.remark, "chosen": opt.chosen, "figure": opt.figure and opt.figure.key}
        for opt in choice.options
    ]
    return {"question": choice.question, "options": options}


def _as_lists(formula: Formula) -> Any:
    return [_as_lists(part) for part in formula] if isinstance(formula, tuple) else formula


def _as_tuples(formula: Any) -> Formula:
    return tuple(_as_tuples(part) for part in formula) if isinstance(formula, list) else formula


@dataclass(frozen=True)
class Trace:
    """A reader of a trace's JSON, which looks up figures by key and follows the links between them."""

    document: Json

    def __contains__(self, key: str) -> bool:
        return key in self.document["figures"]

    def __getitem__(self, key: str) -> Json:
        return {"key": key, **self.document["figures"][key]}

    def formula(self, key: str) -> Formula:
        return _as_tuples(self.document["equations"][self[key]["equation"]]["formula"])

    def operands(self, key: str) -> dict[str, list[Json]]:
        """Return the figures that each variable of a figure's equation stands for."""
        return {
            name: [self[used] for used in ([keys] if isinstance(keys, str) else keys)]
            for name, keys in self[key].get("operands", {}).items()
        }

    def resolved(self, key: str) -> tuple[Formula, list[str]]:
        """Return a figure's formula with unit conversions inserted (see `resolve`), and its operands' keys in order."""
        operands = self.operands(key)
        units = tuple((name, tuple(unit(node["unit"]) for node in figures)) for name, figures in operands.items())
        keys = [node["key"] for figures in operands.values() for node in figures]
        return resolve(self.formula(key), units, unit(self[key]["unit"])), keys

    def basis(self, tops: Iterable[str]) -> list[str]:
        """Return the keys in `tops` and those of all their dependencies, in topological order (dependencies first)."""
        figures, done = self.document["figures"], dict[str, None]()
        waiting = [(top, False) for top in reversed(list(tops))]
        while waiting:
            key, is_opened = waiting.pop()
            if is_opened:
                done[key] = None
            elif key not in done:
                waiting += [(key, True), *((used, False) for used in reversed(list(_keys_used(figures[key]))))]
        return list(done)

    def symbols(self, key: str) -> dict[str, str]:
        """Return the symbol to show for each variable in the equation of the figure `key`.

        A generic equation has placeholder symbols that start with X. A placeholder is replaced by a real symbol, such
        as "BE_y", if all the figures passed for that variable share that symbol.
        """
        symbols: dict[str, str] = dict(self.document["equations"][self[key]["equation"]]["symbols"])
        for name, figures in self.operands(key).items():
            actual = {figure["symbol"] for figure in figures}
            if symbols[name].startswith("X") and len(actual) == 1:
                symbols[name] = actual.pop()
        return symbols

    def users(self, key: str) -> list[Json]:
        """Return the figures that use the figure `key` directly, as an operand or as an option of a `Choice`."""
        return [self[user] for user in self._users.get(key, ())]

    def path(self, tops: Iterable[str], key: str) -> list[Json]:
        """Return the chain of figures that leads down to `key` from the first of `tops` that depends on it.

        The chain takes the earliest operand at each fork, since equations name their main operand first.
        """
        above, waiting = {key}, [key]
        while waiting:
            users = self._users.get(waiting.pop(), {}).keys() - above
            above |= users
            waiting += users
        steps = [self[next((top for top in tops if top in above), key)]]
        while steps[-1]["key"] != key:
            above.remove(steps[-1]["key"])
            steps.append(self[next(used for used in _keys_used(steps[-1]) if used in above)])
        return steps

    @cached_property
    def _users(self) -> dict[str, dict[str, None]]:
        users: dict[str, dict[str, None]] = {}
        for key, node in self.document["figures"].items():
            for used in _keys_used(node):
                users.setdefault(used, {})[key] = None
        return users


def _keys_used(node: Json) -> Iterator[str]:
    for keys in node.get("operands", {}).values():
        yield from [keys] if isinstance(keys, str) else keys
    for choice in node.get("choices", ()):
        yield from (option["figure"] for option in choice["options"] if option["figure"])
