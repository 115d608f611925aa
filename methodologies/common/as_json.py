"""Functions that write days, figures and checks in the form of a result's JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from methodologies.common.checks import Check
from methodologies.common.days import Span
from methodologies.trace.document import Json
from methodologies.trace.figures import Figure
from methodologies.trace.wording import write_fixed, write_number


def write_days(span: Span) -> Json:
    return {"start": span.first.isoformat(), "end": span.last.isoformat()}


def write_figures(figures: Mapping[str, Figure], names: Sequence[str]) -> Json:
    """Return `{name: value, ..., "keys": {name: key in the trace}}` for `names`. An absent figure's value is None."""
    values: Json = {name: figures[name].value if name in figures else None for name in names}
    if values.get("claimable") is not None:
        values["claimable"] = int(values["claimable"])
    return values | {"keys": {name: figures[name].key for name in names if name in figures}}


def write_term(term: Figure) -> Json:
    return {"label": term.label, "symbol": term.symbol, "value": term.value, "unit": term.unit.name, "key": term.key}


def write_check(check: Check) -> Json:
    return {
        "code": check.rule.code,
        "severity": check.rule.severity.value,
        "title": check.rule.title,
        "message": check.message,
        "about": asdict(check.about),
        **(write_days(check.days) if check.days else {"start": None, "end": None}),
        "details": list(check.details),
        "key": check.key,
        "tonnes_at_stake": None if check.stake is None else float(f"{abs(check.stake):.6g}"),
        "too_high": None if check.stake is None else bool(check.stake > 0),
        "assets": list(check.assets),
        "covers": list(check.covers),
        "can_fill": check.can_fill,
        "wrong_unit": check.wrong_unit and dict(zip(("read_as", "meant"), check.wrong_unit, strict=True)),
    }


def write_stake(check: Json) -> str:
    """Return a sentence such as "The reductions may be 12 t too high." for a check's JSON, or "" with no stake."""
    if not (tonnes := check.get("tonnes_at_stake")):
        return ""
    amount = write_fixed(tonnes, 0) if tonnes >= 100 else write_number(float(f"{tonnes:.3g}"), 3)
    return f"The reductions may be {amount} t too {'high' if check['too_high'] else 'low'}."
