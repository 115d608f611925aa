"""A trace as JSON. It holds its own formulas and wording, so it reads the same in any later release."""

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
    """Every figure that the roots rest on or were chosen from, by key."""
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
            waiting.extend(each for operand in origin.operands.values() for each in figures_in(operand))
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
                name: operand.key if isinstance(operand, Figure) else [each.key for each in operand]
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
        {"label": each.label, "remark": each.remark, "chosen": each.chosen, "figure": each.figure and each.figure.key}
        for each in choice.options
    ]
    return {"question": choice.question, "options": options}


def _as_lists(formula: Formula) -> Any:
    return [_as_lists(part) for part in formula] if isinstance(formula, tuple) else formula


def _as_tuples(formula: Any) -> Formula:
    return tuple(_as_tuples(part) for part in formula) if isinstance(formula, list) else formula


@dataclass(frozen=True)
class Trace:
    """Finds the way around a written trace."""

    document: Json

    def __contains__(self, key: str) -> bool:
        return key in self.document["figures"]

    def __getitem__(self, key: str) -> Json:
        return {"key": key, **self.document["figures"][key]}

    def formula(self, key: str) -> Formula:
        return _as_tuples(self.document["equations"][self[key]["equation"]]["formula"])

    def operands(self, key: str) -> dict[str, list[Json]]:
        """The figures behind each variable of a figure's equation."""
        return {
            name: [self[each] for each in ([keys] if isinstance(keys, str) else keys)]
            for name, keys in self[key].get("operands", {}).items()
        }

    def resolved(self, key: str) -> tuple[Formula, list[str]]:
        """A calculated figure's formula on bare numbers, and the keys of those."""
        operands = self.operands(key)
        units = tuple((name, tuple(unit(each["unit"]) for each in figures)) for name, figures in operands.items())
        keys = [each["key"] for figures in operands.values() for each in figures]
        return resolve(self.formula(key), units, unit(self[key]["unit"])), keys

    def basis(self, tops: Iterable[str]) -> list[str]:
        """The tops and all that they were calculated or chosen from, each after its own operands."""
        figures, done = self.document["figures"], dict[str, None]()
        waiting = [(top, False) for top in reversed(list(tops))]
        while waiting:
            key, is_opened = waiting.pop()
            if is_opened:
                done[key] = None
            elif key not in done:
                waiting += [(key, True), *((each, False) for each in reversed(list(_keys_used(figures[key]))))]
        return list(done)

    def symbols(self, key: str) -> dict[str, str]:
        """Of the variables of a figure's equation. An X stands for anything, so it takes its figures' own symbol."""
        symbols: dict[str, str] = dict(self.document["equations"][self[key]["equation"]]["symbols"])
        for name, figures in self.operands(key).items():
            own = {figure["symbol"] for figure in figures}
            if symbols[name].startswith("X") and len(own) == 1:
                symbols[name] = own.pop()
        return symbols

    def users(self, key: str) -> list[Json]:
        """The figures that were calculated or chosen from this one."""
        return [self[user] for user in self._users.get(key, ())]

    def path(self, tops: Iterable[str], key: str) -> list[Json]:
        """The way down to a figure from the first of the tops that rests on it.

        It takes the earliest operand at each fork, since equations name what they are mainly about first.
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
