"""What would block a project's result, said once for each kind of cause."""

from collections.abc import Iterator, Sequence

from methodologies.common.checks import Severity
from methodologies.common.inputs.missing import MissingValue
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.imports.preview import Blocker
from monitoring.imports.workbook.usual_inputs import usual_inputs
from projects.definition import Definition, inputs_of


def blockers(definition: Definition, periods: Sequence[Json]) -> list[Blocker]:
    """Return the values that the entries lack, and then the other errors of the calculated `periods`."""
    missing: dict[tuple[str, str], list[MissingValue]] = {}
    for value in definition.validated().all_missing_values():
        if value.blocks_result:
            missing.setdefault((value.about.section, value.about.field), []).append(value)
    errors: dict[tuple[str, str, str], dict[str, Json]] = {}
    for check in _errors(periods):
        about = check.get("about") or {}
        section, field = about.get("section", ""), about.get("field", "")
        if not any(section == other and field.startswith(start) for other, start in missing):
            errors.setdefault((check["code"], section, field), {})[check["message"]] = check
    return [_of_missing(definition, values) for values in missing.values()] + [
        Blocker(title=first["title"], message=first["message"], others=len(others))
        for first, *others in (checks.values() for checks in errors.values())
    ]


def _errors(periods: Sequence[Json]) -> Iterator[Json]:
    return (check for period in periods for check in period["checks"] if check["severity"] == Severity.ERROR)


def _of_missing(definition: Definition, values: Sequence[MissingValue]) -> Blocker:
    about = values[0].about
    model = definition.model(about.section)
    inputs = usual_inputs(inputs_of(definition.methodology, model)).values()
    label = next((one.label for one in inputs if f"{one.key}.".startswith(f"{about.field}.")), "")
    whose = model.title_of({"id": about.id}) if len(values) == 1 else f"{len(values):,} {model.plural()}"
    title = f"“{label}” is missing for {whose}" if label and not model.single else f"{whose} is missing"
    return Blocker(title=sentence_case(title), message=values[0].why)
