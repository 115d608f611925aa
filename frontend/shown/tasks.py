"""A project's task list. Each state comes from the data, and none is ticked by hand."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import Min

from frontend.addresses import address
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.shown.results import Results
from frontend.shown.states import OUTDATED, StatusBadge, checks_of, state_of
from methodologies.common.data_review.answers import open_warnings
from methodologies.common.days import Span
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count
from projects.models import Record

STEPS = {
    "details": ("Details", "The name, the dates and the scheme"),
    "estimate": ("Estimate", "What the project should reduce, year by year"),
    "eligibility": ("Eligibility", "What the text requires, and additionality"),
    "baseline": ("Baseline", "What would have happened without the project"),
    "assets": ("Assets", "What the project consists of"),
    "factors": ("Factors", "Fuels and grids, with their sources"),
    "meters": ("Meters", "Their errors and calibrations"),
    "monitoring": ("Monitoring data", "Periods and readings"),
    "data": ("Data review", "Each asset by month, and what looks wrong"),
    "results": ("Results", "From the baseline to the claim"),
}
# The order in which steps are suggested. Later ones refer to earlier ones, and results come before the paperwork.
_ORDER_OF_WORK = ("factors", "assets", "baseline", "monitoring", "meters", "data", "results", "eligibility")
_DONE, _TO_DO = StatusBadge("Done", "good"), StatusBadge("To do", "todo")
SETTLED = (RequirementStatus.MET, RequirementStatus.EXPLAINED)


@dataclass(frozen=True)
class Task:
    key: str
    title: str
    about: str
    url: str
    state: StatusBadge

    @property
    def calls_for_work(self) -> bool:
        return self.state.tone in ("todo", "error")


@dataclass(frozen=True)
class BaselineHistory:
    """The readings from before the project that an asset's baseline rests on."""

    series: ExpectedSeries
    days: Span
    first_read: date | None


class Tasks:
    """A project's task list: each step's state, errors and missing sources, and the step to do next."""

    def __init__(self, setting: ProjectContext, results: Results) -> None:
        self._setting, self._results, self._project = setting, results, setting.project
        self._forms = forms_of(setting.definition.methodology)
        self._periods = [period.data for period in results.periods] if results.current else []

    def forms_of(self, step: str) -> list[type[EntryForm]]:
        """Return the form class of each section that the page of `step` lists.

        A section that does not apply to the project is hidden, unless it already has entries.
        """
        forms = ((self._forms[section], entries) for section, entries in self._setting.definition.entries.items())
        of_step = (
            form
            for form, entries in forms
            if form.step == step
            and (form.inputs.listed_at_step or not form.model.parent)
            and (entries or form.applies(self._setting))
        )
        return sorted(of_step, key=lambda form: (form.model.single, not issubclass(form.model, Record)))

    @cached_property
    def _first_read(self) -> dict[str, date]:
        return dict(self._project.streams.values_list("asset").annotate(Min("tally__first")))

    @cached_property
    def histories(self) -> list[BaselineHistory]:
        by_asset: dict[str, BaselineHistory] = {}
        for series in self._setting.definition.plan:
            for days in (days for days in series.due if days and days.last < series.subject.counts.first):
                first = self._first_read.get(series.subject.id)
                by_asset.setdefault(
                    series.subject.id, BaselineHistory(series, days, first if first and first <= days.last else None)
                )
        return list(by_asset.values())

    @property
    def has_assets(self) -> bool:
        return bool(self._setting.definition.plan)

    def step_of(self, check: Json) -> str:
        """Return the key of the step at which the check can be fixed."""
        section = check["about"]["section"]
        if section in self._forms:
            return self._forms[section].step
        if section != "readings":
            return "details"
        histories = (history for history in self.histories if history.series.subject.id == check["about"]["id"])
        in_history = any(check["end"] and check["end"] <= str(history.days.last) for history in histories)
        return "baseline" if in_history else "monitoring"

    def errors_of(self, step: str) -> list[Json]:
        unique = {check["message"]: check for check in checks_of(self._periods, "error")}
        return [check for check in unique.values() if self.step_of(check) == step]

    def sources_lacking(self, step: str) -> list[Json]:
        points = (point for req in self._results.requirements if req["id"] == "sources" for point in req["points"])
        return [point for point in points if self._forms[point["about"]["section"]].step == step]

    @cached_property
    def all(self) -> list[Task]:
        return [Task(key, title, about, self._url(key), self._state(key)) for key, (title, about) in STEPS.items()]

    @property
    def next(self) -> Task | None:
        in_order = sorted(
            (task for task in self.all if task.key in _ORDER_OF_WORK), key=lambda task: _ORDER_OF_WORK.index(task.key)
        )
        wanting = [task for task in in_order if task.calls_for_work]
        return next(iter(wanting or [task for task in in_order if task.state.tone == "warning"]), None)

    def _url(self, step: str) -> str:
        if step == "results":
            return self._results.url
        return address(self._project, "data") if step == "data" else address(self._project, "step", step)

    def _state(self, step: str) -> StatusBadge:
        if step == "results":
            return state_of(self._periods) if self._results.current else OUTDATED
        if step == "data":
            return self._data_review()
        if step == "eligibility":
            return self._eligibility()
        if step == "estimate":
            return self._estimate()
        forms, setting = self.forms_of(step), self._setting
        if lacking := [form for form in forms if form.is_needed(setting) and not setting.records(form.model.section)]:
            return StatusBadge("Cannot start yet", "idle") if all(form.needs(setting) for form in lacking) else _TO_DO
        if step == "baseline" and not (forms or self.has_assets):
            return StatusBadge("Cannot start yet", "idle")
        if step == "baseline" and not all(history.first_read for history in self.histories):
            return _TO_DO
        if step == "monitoring" and not self._has_monitoring_data():
            return _TO_DO
        if errors := self.errors_of(step):
            return StatusBadge(write_count(len(errors), "error"), "error")
        if sources := self.sources_lacking(step):
            return StatusBadge(f"{write_count(len(sources), 'source')} to give", "warning")
        if step == "meters" and not any(setting.records(form.model.section) for form in forms):
            return StatusBadge("Optional", "idle")
        return _DONE if self._results.current else OUTDATED

    def _data_review(self) -> StatusBadge:
        if not self._results.current:
            return OUTDATED
        if not any(period["years"] for period in self._periods):
            return StatusBadge("Cannot start yet", "idle")
        unverified = (period for period in self._periods if "verified" not in period)
        if warnings := {check["message"] for period in unverified for check in open_warnings(period)}:
            return StatusBadge(
                f"{write_count(len(warnings), 'warning')} to answer",
                "todo" if self._results.tonnes_in_doubt else "warning",
            )
        if any(period["claimable"] is None for period in self._periods):
            return StatusBadge("Not complete", "idle")
        return _DONE

    def _has_monitoring_data(self) -> bool:
        """Return whether the periods have any reading, or need none, as where stoves' figures give the wood burnt."""
        first = min(period["start"] for period in self._setting.records("periods"))
        dues = (due for series in self._setting.definition.plan for due in series.due if due)
        if self.has_assets and not any(str(due.last) >= first for due in dues):
            return True
        return self._project.streams.filter(tally__last__gte=first).exists()

    def _estimate(self) -> StatusBadge:
        if not (self._results.current and self._results.calculation):
            return OUTDATED
        if not (estimate := self._results.calculation.result["estimate"]):
            return StatusBadge("Optional", "idle")
        return _DONE if estimate["years"] else StatusBadge("Not complete", "warning")

    def _eligibility(self) -> StatusBadge:
        if not self._results.current:
            return OUTDATED
        standings = [req["standing"] for req in self._results.requirements]
        if unmet := standings.count(RequirementStatus.UNMET):
            return StatusBadge(f"{unmet} not met", "warning")
        settled = sum(standing in SETTLED for standing in standings)
        return _DONE if settled == len(standings) else StatusBadge(f"{settled} of {len(standings)} settled", "todo")
