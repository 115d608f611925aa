"""A project's task list. Each state comes from the data, and none is ticked by hand."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import Min

from frontend.addresses import address
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.entries.blocks import values_in_error
from frontend.shown.errors import merged
from frontend.shown.results import Results
from frontend.shown.states import OUTDATED, StatusBadge, checks_of, state_of
from methodologies.common.data_review.answers import open_warnings
from methodologies.common.days import Span
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.narrative import Narrative
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count
from monitoring.models import UNDER_WAY, Review, State
from monitoring.review.obstacles import period_keys
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.models import Record

# In the order in which they can be done, except that `Tasks` puts the assets first if the baseline needs them.
STEPS = {
    "details": ("Details", "The project's name, dates and crediting scheme"),
    "factors": ("Fuels and grids", "Their calorific values and emission factors"),
    "baseline": ("Baseline", "What would have happened without the project"),
    "assets": ("Assets", "The vehicles, equipment or buildings in the project"),
    "meters": ("Meters", "Their accuracy and their calibrations"),
    "monitoring": ("Monitoring data", "The monitoring periods and their readings"),
    "data": ("Data review", "Look at each asset by month, and answer what looks wrong"),
    "results": ("Results", "From the baseline to the claim"),
    "estimate": ("Estimate", "The reductions that you expect in each year (ex ante)"),
    "eligibility": ("Eligibility", "Declare that the project meets the methodology's conditions"),
    "sources": ("Sources", "Say where each value came from"),
    "report": ("Report text", "The parts of the monitoring report that only you can write"),
    "submit": ("Submit", "Send a period, or the project's design, to a verifier"),
}
_ROUTES = {"data": "data", "results": "results", "sources": "sources", "report": "report", "submit": "project-reviews"}
_SUBMITTED = (*UNDER_WAY, State.CHANGES_REQUESTED, State.POSITIVE, State.NEGATIVE)
_WAITING = StatusBadge("Cannot start yet", "idle")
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
    """A project's task list: each step's state, errors and missing values."""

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

    @cached_property
    def has_assets(self) -> bool:
        return any(series.subject.id for series in self._setting.definition.plan)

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

    @property
    def is_current(self) -> bool:
        return self._results.current

    @cached_property
    def _errors(self) -> list[Json]:
        """Return the result's errors. A project without assets has a task list, and needs no errors that say so."""
        return checks_of(self._periods, "error") if self.has_assets else []

    def errors_of(self, step: str) -> list[Json]:
        """Return one error of each kind that can be fixed at the step."""
        return merged(check for check in self._errors if self.step_of(check) == step)

    @cached_property
    def _not_stated(self) -> list[MissingValue]:
        return self._setting.source.all_missing_values()

    @cached_property
    def missing_values(self) -> list[MissingValue]:
        """Return the values that entries lack, and those that the result's errors are about, if forms have them."""
        return [*self._not_stated, *values_in_error(self._setting, self._errors)]

    def missing_at(self, step: str) -> int:
        """Return how many kinds of value the step's entries lack."""
        abouts = (value.about for value in self._not_stated)
        return len({(about.section, about.field) for about in abouts if self._forms[about.section].step == step})

    def sources_lacking(self, step: str = "") -> list[Json]:
        points = (point for req in self._results.requirements if req["id"] == "sources" for point in req["points"])
        return [point for point in points if step in ("", self._forms[point["about"]["section"]].step)]

    @cached_property
    def reviews(self) -> list[Review]:
        return list(self._project.reviews.order_by("created_at"))

    def is_submitted(self, period: int | None) -> bool:
        """Return whether the period with that primary key, or else the design, has gone to a verifier."""
        return any(review.period == period and review.state in _SUBMITTED for review in self.reviews)

    @cached_property
    def period_numbers(self) -> dict[int, int]:
        """Return the number of each monitoring period, by its primary key, in order."""
        return {pk: number for number, pk in enumerate(period_keys(self._setting.definition), start=1)}

    @cached_property
    def unsubmitted_periods(self) -> dict[int, int]:
        """Return the primary key of each period that has not gone to a verifier, by the period's number."""
        return {number: pk for pk, number in self.period_numbers.items() if not self.is_submitted(pk)}

    @property
    def periods_to_write(self) -> list[int]:
        """Return the numbers of the periods whose report is not with a verifier."""
        returned = {review.period for review in self.reviews if review.state == State.CHANGES_REQUESTED}
        return [number for pk, number in self.period_numbers.items() if pk in returned or not self.is_submitted(pk)]

    @property
    def period_to_submit(self) -> tuple[int, int] | None:
        """Return the number and the primary key of the next period to submit, if it has a claim."""
        if not self.unsubmitted_periods:
            return None
        number, pk = min(self.unsubmitted_periods.items())
        has_claim = number <= len(self._periods) and self._periods[number - 1]["claimable"] is not None
        return (number, pk) if has_claim and self.has_data else None

    @cached_property
    def outdated_submissions(self) -> list[tuple[Review, int, int, int]]:
        """Return each verification under way whose claim has moved: with its period's number, and both claims."""
        periods = dict(zip(self.period_numbers, self._periods, strict=False))
        outdated = []
        for review in self.reviews:
            if review.state in UNDER_WAY and (now := periods.get(review.period or 0)):
                then = SubmissionSnapshot.of(review).period
                if then and now["claimable"] not in (None, then["claimable"]):
                    outdated.append((review, now["number"], then["claimable"], now["claimable"]))
        return outdated

    @property
    def has_days_left(self) -> bool:
        """Return whether the crediting period goes on after the last monitoring period."""
        return all(period.end < self._setting.crediting.last for period in self._setting.source.periods)

    @cached_property
    def all(self) -> list[Task]:
        keys = list(STEPS)
        if not any(form.inputs.essential and form.step == "baseline" for form in self._forms.values()):
            keys.insert(keys.index("baseline"), keys.pop(keys.index("assets")))
        return [Task(key, *STEPS[key], self._url(key), self._state(key)) for key in keys]

    @property
    def next(self) -> Task | None:
        """Return the first task that calls for work."""
        return next((task for task in self.all if task.calls_for_work), None)

    def _url(self, step: str) -> str:
        return address(self._project, _ROUTES[step]) if step in _ROUTES else address(self._project, "step", step)

    def _state(self, step: str) -> StatusBadge:
        from_the_result = {
            "data": self._data_review,
            "results": self._result,
            "estimate": self._estimate,
            "eligibility": self._eligibility,
            "sources": self._sources,
            "report": self._report,
            "submit": self._submission,
        }
        if step in from_the_result:
            return from_the_result[step]() if self._results.current else OUTDATED
        forms, setting = self.forms_of(step), self._setting
        if lacking := [form for form in forms if form.is_needed(setting) and not setting.records(form.model.section)]:
            return _WAITING if all(form.needs(setting) for form in lacking) else _TO_DO
        is_only_about_assets = step == "monitoring" or (step == "baseline" and not forms)
        if is_only_about_assets and not self.has_assets:
            return _WAITING
        if step == "baseline" and not all(history.first_read for history in self.histories):
            return _TO_DO
        if step == "monitoring" and not self.has_data:
            return _TO_DO
        if missing := self.missing_at(step):
            return StatusBadge(f"{write_count(missing, 'value')} missing", "todo")
        if errors := self.errors_of(step):
            return StatusBadge(write_count(len(errors), "error"), "error")
        if step == "meters" and not any(setting.records(form.model.section) for form in forms):
            return StatusBadge("Optional", "idle")
        return _DONE if self._results.current else OUTDATED

    def _result(self) -> StatusBadge:
        return state_of(self._periods) if self.has_data else _WAITING

    @cached_property
    def _open_warnings(self) -> list[Json]:
        return [check for period in self._periods if "verified" not in period for check in open_warnings(period)]

    @property
    def doubts_readings(self) -> bool:
        """Return whether a warning about readings has no answer."""
        return any(check["about"]["section"] == "readings" for check in self._open_warnings)

    def _data_review(self) -> StatusBadge:
        if not (self.has_data and any(period["years"] for period in self._periods)):
            return _WAITING
        if warnings := {check["message"] for check in self._open_warnings}:
            return StatusBadge(
                f"{write_count(len(warnings), 'warning')} to answer",
                "todo" if self._results.tonnes_in_doubt else "warning",
            )
        if any(period["claimable"] is None for period in self._periods):
            return StatusBadge("Not complete", "idle")
        return _DONE

    @cached_property
    def has_data(self) -> bool:
        """Return whether the periods have any reading, or need none, as where stoves' figures give the wood burnt."""
        if not (self.has_assets and self._setting.records("periods")):
            return False
        first = min(period["start"] for period in self._setting.records("periods"))
        dues = (due for series in self._setting.definition.plan for due in series.due if due)
        if not any(str(due.last) >= first for due in dues):
            return True
        return self._project.streams.filter(tally__last__gte=first).exists()

    def _estimate(self) -> StatusBadge:
        estimate = self._results.calculation and self._results.calculation.result["estimate"]
        if not estimate:
            return StatusBadge("Optional", "idle")
        return _DONE if estimate["years"] else StatusBadge("Not complete", "warning")

    def _eligibility(self) -> StatusBadge:
        """Return the state of the requirements other than sources, which have a task of their own."""
        if not self.has_assets:
            return _WAITING
        unsettled = [req for req in self._results.requirements if req["standing"] not in SETTLED]
        waived = {rule.id for rule in self._setting.definition.methodology.requirements if rule.validation_only}
        if to_answer := [req for req in unsettled if req["id"] != "sources" and req["id"] not in waived]:
            return StatusBadge(f"{len(to_answer)} to answer", "todo")
        if unmet := [req for req in unsettled if req["id"] in waived]:
            return StatusBadge(f"{len(unmet)} not met", "warning")
        return _DONE

    def _sources(self) -> StatusBadge:
        if not self.has_assets:
            return _WAITING
        lacking = self.sources_lacking()
        return StatusBadge(f"{len(lacking):,} missing", "todo") if lacking else _DONE

    def _report(self) -> StatusBadge:
        if not self.has_data:
            return _WAITING
        for number in self.unsubmitted_periods:
            if unwritten := Narrative.of_period(self._setting.source, number).unwritten():
                return StatusBadge(f"{write_count(len(unwritten), 'part')} to write", "todo")
        return _DONE

    def _submission(self) -> StatusBadge:
        if any(review.state == State.CHANGES_REQUESTED for review in self.reviews):
            return StatusBadge("Changes requested", "todo")
        if self.outdated_submissions:
            return StatusBadge("Changed since", "warning")
        if self.period_to_submit:
            return _TO_DO
        if self.unsubmitted_periods or not self._periods:
            return _WAITING
        return StatusBadge("Submitted", "good") if self.is_submitted(None) else StatusBadge("Validation to do", "todo")
