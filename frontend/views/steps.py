"""The pages of the task list, and the redirect from an error or warning to the place where it is fixed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.addresses import address, mend_address
from frontend.editing import ProjectView
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import ProjectContext
from frontend.shown.design import ShownDesign
from frontend.shown.entry_tables import listing
from frontend.shown.results import Results
from frontend.shown.states import STANDINGS, StatusBadge
from frontend.shown.tasks import SETTLED, STEPS, BaselineHistory, Tasks
from frontend.tables import Cell, Column, Table
from methodologies.common.requirements.assessment import Topic
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_day
from projects.models import Declaration, Details

# Checks that are mended by changing or removing a reading, and not by filling in a month.
_IN_THE_LIST = (
    "data.overlap",
    "data.odometer",
    "data.unit",
    "meter.outside",
    "data.twice",
    "data.edge",
    "data.odometer_leap",
)

# The checks among those whose readings may lie outside the check's days, so that the list is not filtered by date.
_ON_ANY_DAY = ("data.odometer", "data.edge", "data.odometer_leap")


@dataclass(frozen=True)
class ShownRequirement:
    data: Json
    state: StatusBadge
    points: list[Json]
    files: list[tuple[str, str]]
    declare_url: str


class Step(ProjectView):
    """The page of one step of the task list, with its entries, errors and missing sources."""

    def get(self, request: HttpRequest) -> HttpResponse:
        step, setting, results = self.kwargs["step"], self.setting(), Results.of(self.project)
        if step == "details":
            return redirect(address(self.project, "entry", Details.section, self.project.details.pk))
        if step == "data":
            return redirect(address(self.project, "data") + "#answers")
        if step not in STEPS or step == "results":
            raise Http404
        tasks = Tasks(setting, results)
        listings = [listing(request, setting, form) for form in tasks.forms_of(step) if form.model is not Declaration]
        context: dict[str, Any] = {f"table{n}": shown.table for n, shown in enumerate(listings)}  # for export
        if step == "eligibility":
            context["topics"] = list(self._requirements(setting, results))
            context["settled"] = sum(req["standing"] in SETTLED for req in results.requirements)
        if step in ("estimate", "factors"):
            context["design"] = design = ShownDesign(request, results)
            context |= {"years": design.years, "break_even": design.break_even}
        if step == "assets":
            context["scrapping"] = next((req for req in results.requirements if req["id"] == "scrapped_units"), None)
        if step == "baseline":
            context["has_assets"] = tasks.has_assets
        if step == "baseline" and tasks.histories:
            context["histories"] = self._histories(tasks.histories)
        return self.page(
            "eligibility.html" if step == "eligibility" else "step.html",
            tab="inputs",
            results=results,
            tasks=tasks.all,
            task=next(task for task in tasks.all if task.key == step),
            listings=listings,
            errors=[results.with_address(check) for check in tasks.errors_of(step)],
            sources=[self._with_address(point) for point in tasks.sources_lacking(step)],
            **context,
        )

    def _with_address(self, point: Json) -> Json:
        return point | {"url": mend_address(self.project, point["about"])}

    def _requirements(self, setting: ProjectContext, results: Results) -> Iterator[tuple[str, list[ShownRequirement]]]:
        declarable = {req.id for req in setting.definition.methodology.requirements if req.takes_declaration}

        def shown(data: Json) -> ShownRequirement:
            points = [self._with_address(point) for point in data["points"]]
            files = setting.links((data["declaration"] or {}).get("evidence", ()))
            wanted = data["kind"] == "declared" or data["standing"] != "met" or data["declaration"]
            about = {"section": Declaration.section, "id": data["id"]} if data["id"] in declarable and wanted else None
            return ShownRequirement(data, STANDINGS[data["standing"]], points, files, mend_address(self.project, about))

        for topic in Topic:
            if of_topic := [shown(req) for req in results.requirements if req["topic"] == topic]:
                yield topic.capitalize(), of_topic

    def _histories(self, histories: list[BaselineHistory]) -> Table[BaselineHistory]:
        def asset(history: BaselineHistory) -> Cell:
            subject = history.series.subject
            url = address(self.project, "grid", asset=subject.id, of=history.series.key)
            return Cell(sentence_case(subject.title), url, subject.name or "")

        def state(history: BaselineHistory) -> Cell:
            first = history.first_read
            return Cell.of_state(
                StatusBadge(f"Read from {write_day(first)}", "good") if first else StatusBadge("To do", "todo")
            )

        columns: list[Column[BaselineHistory]] = [
            Column("asset", "Asset", asset),
            Column("days", "Its three years", lambda history: Cell(history.days.brief, value=str(history.days.first))),
            Column("state", "Readings", state),
        ]
        return Table(self.request, "histories", "History", columns, histories)


class Mend(ProjectView):
    """A view that redirects to the form field where an error or warning can be fixed.

    The query parameters `section`, `id` and `field` name the input.
    """

    def get(self, request: HttpRequest) -> HttpResponse:
        section, record, field = (request.GET.get(key, "") for key in ("section", "id", "field"))
        setting = self.setting()
        if section == "readings":
            return redirect(self._readings(setting, record, field))
        if section not in setting.definition.entries:
            section, record, field = Details.section, "", section
        form = forms_of(self.project.methodology)[section]
        entry = setting.definition.find(section, record) if record or form.model.single else None
        if entry is None and field[:1].isdigit():  # an entry without an id is addressed by its position
            pks = dict(enumerate(pk for pk, _ in setting.definition.listed(section)))
            entry, field = (
                {str(position): pk for position, pk in pks.items()}.get(field.partition(".")[0]),
                field.partition(".")[2],
            )
        if entry is None:
            if form.model.single or form.model is Declaration:
                return redirect(address(self.project, "new-entry", section, id=record))
            return redirect(address(self.project, "step", form.step))
        steps = field.split(".")
        if steps[0] in setting.definition.entries and setting.definition.model(steps[0]).parent:
            return redirect(self._child(setting, (section, entry), steps))
        name = form(setting, setting.definition.entries[section][entry]).name_at(steps)
        return redirect(address(self.project, "entry", section, entry) + (f"#id_{name}_field" if name else ""))

    def _child(self, setting: ProjectContext, parent: tuple[str, int], steps: list[str]) -> str:
        """Return the URL of the nested entry at `steps`, such as ["deliveries", "2"], or else of its list."""
        places = setting.definition.places
        wanted = (*map(str, places[parent]), *steps[:2])
        child = next((key for key, place in places.items() if tuple(map(str, place)) == wanted), None)
        return (
            address(self.project, "entry", *child) if child else f"{address(self.project, 'entry', *parent)}#{steps[0]}"
        )

    def _readings(self, setting: ProjectContext, asset: str, of: str) -> str:
        """Return the URL of the monthly sheet or the list of readings, whichever is the place to fix the check."""
        asked = self.request.GET
        keys = [
            series.key for series in setting.definition.plan if series.subject.id == asset and series.key.startswith(of)
        ]
        if keys and asked.get("code") not in _IN_THE_LIST:
            key, asset = of if of in keys else keys[0], "" if asked.get("several") else asset
            return address(
                self.project, "grid", of=key, **({"asset": asset} if asset else {"year": asked.get("start", "")[:4]})
            )
        days = {"since": asked.get("start"), "until": asked.get("end")} if asked.get("code") not in _ON_ANY_DAY else {}
        return address(self.project, "readings", asset=asset, measure=of.partition(".")[0], **days)
