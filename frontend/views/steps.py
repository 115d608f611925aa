"""The pages of the task list, and the redirect from an error or warning to the place where it is fixed."""

from typing import Any
from urllib.parse import quote

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.addresses import address, referring_page, returning_to
from frontend.editing import ProjectView
from frontend.forms.basics import BasicsForm
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import ProjectContext
from frontend.forms.entries.blocks import values_in_error
from frontend.shown.design import ShownDesign
from frontend.shown.entry_tables import listing
from frontend.shown.results import Results
from frontend.shown.states import StatusBadge
from frontend.shown.tasks import STEPS, BaselineHistory, Tasks
from frontend.tables import Cell, Column, Table
from frontend.views.grid import TOGETHER
from methodologies.trace.wording import sentence_case, write_day
from projects.models import Declaration, Details

# Checks that are fixed by changing or removing a reading, and not by filling in a month.
_IN_THE_LIST = (
    "data.overlap",
    "data.odometer",
    "data.unit",
    "meter.outside",
    "data.twice",
    "data.edge",
    "data.odometer_leap",
)

# Checks that a missing month raises for all of an asset's measures at once.
_IN_EVERY_MEASURE = ("history.short", "data.gap")

# The checks among those whose readings may lie outside the check's days, so that the list is not filtered by date.
_ON_ANY_DAY = ("data.odometer", "data.edge", "data.odometer_leap")


class Step(ProjectView):
    """The page of one step of the task list, with its entries, errors and missing values."""

    def get(self, request: HttpRequest) -> HttpResponse:
        step, setting, results = self.kwargs["step"], self.setting(), Results.of(self.project)
        if step == "details":
            return redirect(address(self.project, "entry", Details.section, self.project.details.pk))
        if step == "data":
            return redirect(address(self.project, "data") + "#answers")
        if step == "submit":
            return redirect("project-reviews", self.project.pk)
        if step not in STEPS or step == "results":
            raise Http404
        tasks = Tasks(setting, results)
        listings = [listing(request, setting, form) for form in tasks.forms_of(step)]
        context: dict[str, Any] = {f"table{n}": shown.table for n, shown in enumerate(listings)}  # for export
        if step in ("estimate", "factors"):
            context["design"] = design = ShownDesign(request, results)
            context |= {"years": design.years, "break_even": design.break_even}
        if step == "assets":
            context["scrapping"] = next((req for req in results.requirements if req["id"] == "scrapped_units"), None)
        if step == "baseline":
            context["has_assets"] = tasks.has_assets
        if step == "baseline" and tasks.histories:
            context["histories"] = self._histories(tasks.histories)
        position = [task.key for task in tasks.all].index(step)
        empty = (form.model.section for form in tasks.forms_of(step) if not setting.records(form.model.section))
        return self.page(
            "step.html",
            tab="inputs",
            results=results,
            tasks=tasks.all,
            task=tasks.all[position],
            following=next((task for task in tasks.all[position + 1 :] if task.calls_for_work), None),
            listings=listings,
            errors=[results.with_address(check) for check in tasks.errors_of(step)],
            missing=tasks.missing_at(step),
            offered=[BasicsForm(setting, section) for section in empty if section == "fuels" and self.may_edit],
            **context,
        )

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
            Column(
                "days",
                "The three years before",
                lambda history: Cell(history.days.brief, value=str(history.days.first)),
            ),
            Column("state", "Readings", state),
        ]
        return Table(self.request, "histories", "History", columns, histories)


class Mend(ProjectView):
    """A view that redirects to the form field where an error or warning can be fixed.

    The query parameters `section`, `id` and `field` name the input. After a save, the form returns to `next`, or else
    to the page that had the link.
    """

    def get(self, request: HttpRequest) -> HttpResponse:
        place = self._place(self.setting(), *(request.GET.get(key, "") for key in ("section", "id", "field")))
        return redirect(returning_to(self.onward(referring_page(request)), place))

    def _place(self, setting: ProjectContext, section: str, record: str, field: str) -> str:
        if section == "readings":
            return self._readings(setting, record, field)
        if section == Declaration.section:
            return f"{address(self.project, 'eligibility')}#{quote(record)}"
        if field.startswith("sources."):
            return f"{address(self.project, 'sources')}#{quote(section)}.{quote(field.removeprefix('sources.'))}"
        error = {"about": {"section": section, "id": record, "field": field}, "message": ""}
        if self.request.GET.get("several") and values_in_error(setting, [error]):
            return f"{address(self.project, 'missing-values')}#{quote(section)}.{quote(field)}"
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
            if form.model.single:
                return address(self.project, "new-entry", section)
            return address(self.project, "step", form.step)
        steps = field.split(".")
        if steps[0] in setting.definition.entries and setting.definition.model(steps[0]).parent:
            return self._child(setting, (section, entry), steps)
        name = form(setting, setting.definition.entries[section][entry]).name_at(steps)
        return address(self.project, "entry", section, entry) + (f"#id_{name}_field" if name else "")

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
            if asked.get("several") and asked.get("code") in _IN_EVERY_MEASURE:
                key = TOGETHER
            return address(
                self.project, "grid", of=key, **({"asset": asset} if asset else {"year": asked.get("start", "")[:4]})
            )
        days = {"since": asked.get("start"), "until": asked.get("end")} if asked.get("code") not in _ON_ANY_DAY else {}
        return address(self.project, "readings", asset=asset, measure=of.partition(".")[0], **days)
