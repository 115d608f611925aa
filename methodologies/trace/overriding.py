"""Giving figures of a stored trace other values, and following the change up to the figures that rest on them."""

from collections.abc import Iterable, Mapping

from methodologies.trace.document import Trace
from methodologies.trace.formulas import Formula
from methodologies.trace.sensitivity import moved_figures
from methodologies.trace.units import unit


def operands_of(trace: Trace, tops: Iterable[str]) -> set[str]:
    """Return the keys of the figures that the formulas of `tops` use, directly or not, and those of `tops`.

    Unlike `Trace.basis`, it leaves out the options of a `Choice` that were not chosen.
    """
    reached, waiting = set[str](), list(tops)
    while waiting:
        if (key := waiting.pop()) not in reached:
            reached.add(key)
            for keys in trace[key].get("operands", {}).values():
                waiting += [keys] if isinstance(keys, str) else keys
    return reached


def parts_within(trace: Trace, key: str, used: set[str]) -> list[str]:
    """Return the figures in `used` that stand for `key`: itself or, if it only adds some of them up, those.

    A period's baseline is such a sum, since the claim is calculated from each year's. Return [] if there are none.
    """
    if key in used:
        return [key]
    if trace[key]["kind"] != "calculated" or trace.formula(key)[0] != "total":  # type: ignore[index]
        return []
    parts = [parts_within(trace, part, used) for part in trace.resolved(key)[1]]
    return [part for some in parts for part in some] if all(parts) else []


class Overrides:
    """The values of a trace's figures, some of which are overridden.

    `used` holds the figures on which the result rests, as `operands_of` gives them.
    """

    def __init__(self, trace: Trace, tops: Iterable[str], used: set[str]) -> None:
        self._trace, self._used, self._order = trace, used, trace.basis(tops)
        self._instead: dict[str, float] = {}
        self._moved: dict[str, float] = {}

    def __getitem__(self, key: str) -> float:
        return self._moved.get(key, float(self._trace[key]["value"]))

    def in_order(self, values: Mapping[str, float]) -> list[tuple[str, float]]:
        """Return the items of `values` with each figure after those that it rests on, so that they can be set so."""
        parts = {key: parts_within(self._trace, key, self._used) for key in values}
        position = {key: index for index, key in enumerate(self._order)}
        return sorted(
            values.items(), key=lambda item: (max(map(position.__getitem__, parts[item[0]])), position[item[0]])
        )

    def set(self, key: str, value: float) -> None:
        """Override a figure. A sum that is not itself used shares its change among its parts, by their size."""
        trace, parts = self._trace, parts_within(self._trace, key, self._used)
        factors = [float(unit(trace[part]["unit"]).factor_to(unit(trace[key]["unit"]))) for part in parts]
        sizes = [abs(self[part] * factor) for part, factor in zip(parts, factors, strict=True)]
        change = value - self[key]
        for part, factor, size in zip(parts, factors, sizes, strict=True):
            share = size / sum(sizes) if any(sizes) else 1 / len(parts)
            self._instead[part] = self[part] + change * share / factor
        self._moved = moved_figures(trace, self._order, self._instead)


def can_be_negative(trace: Trace, key: str) -> bool:
    """Return whether a figure is negative, or its formula could make it so, as a difference can."""
    known: dict[str, bool] = {}

    def of_figure(figure: str) -> bool:
        if figure not in known:
            node = trace[figure]
            known[figure] = node["value"] < 0 or (node["kind"] == "calculated" and of_formula(*trace.resolved(figure)))
        return known[figure]

    def of_formula(formula: Formula, keys: list[str]) -> bool:
        match formula:
            case ("operand", position):
                return of_figure(keys[position])
            case ("subtract", int() | float(), _):  # the rest of a whole, such as 1 − losses
                return False
            case ("subtract" | "negate", *_):
                return True
            case ("round_down", _):  # a count, such as the tonnes claimed
                return False
            case ("power", base, _):
                return of_formula(base, keys)
            case ("greatest", *arguments):
                return all(of_formula(argument, keys) for argument in arguments)
            case (_, *arguments):
                return any(of_formula(argument, keys) for argument in arguments)
        return False

    return of_figure(key)
