"""Endpoints for a project's revisions, their calculations and traces, and comparisons between them."""

from datetime import datetime
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.fields import Name
from methodologies.common.inputs.mentions import renamed_key
from methodologies.trace.document import Json
from monitoring.api.shapes import Result
from monitoring.comparison import effects
from monitoring.comparison.differences import Difference, EntryDifference, ReadingDifference
from monitoring.comparison.effects import Effect, compare
from monitoring.lifecycle.reverting import revert
from monitoring.models import Calculation, Reading
from monitoring.models.calculations import BULKY
from monitoring.readings.contributions import contributions
from projects.api.base import Endpoint
from projects.api.shapes import Counting, Paged, Query, Reasoned, operation, orderings, page_of
from projects.definition import Definition
from projects.models import Change


class Version(BaseModel):
    url: str
    revision: int
    user: str
    token_name: str = Field(description="The API token that made the change. Empty if it was made in the browser.")
    made_at: datetime
    summary: str
    reason: str


class Edit(BaseModel):
    section: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class VersionDetail(Version):
    edits: list[Edit]
    readings_added: int
    readings_superseded: int


class VersionQuery(Paged):
    user: Name | None = None
    section: Name | None = Field(None, description="Only the versions that changed an entry of this section.")
    ordering: orderings("revision") = "-revision"  # type: ignore[valid-type]


class VersionEndpoint(Endpoint):
    def change(self, version: int) -> Change:
        return get_object_or_404(self.project.changes, revision=version)

    def write(self, change: Change) -> Json:
        url = self.request.build_absolute_uri(reverse("api:version", args=[self.project.pk, change.revision]))
        fields = {key: getattr(change, key) for key in Version.model_fields if key != "url"}
        return fields | {"url": url, "user": str(change.user)}


class Versions(VersionEndpoint):
    @operation("list_versions", "History", {200: page_of(Version)}, query=VersionQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """List the project's versions: who changed what, when and why."""
        wanted = {"user__email": self.query.user, "edits__section": self.query.section}
        changes = self.project.changes.filter(**{key: value for key, value in wanted.items() if value}).distinct()
        return self.paged(changes.select_related("user").order_by(self.query.ordering), self.write)


class OneVersion(VersionEndpoint):
    @operation("read_version", "History", {200: VersionDetail})
    def get(self, request: Request, version: int, **_: Any) -> Response:
        """Return a version, with each changed entry as it was before and after."""
        change, between = self.change(version), (self.project, version - 1, version)
        return Response(
            self.write(change)
            | {
                "edits": list(change.edits.order_by("pk").values(*Edit.model_fields)),
                "readings_added": Reading.objects.came(*between).count(),
                "readings_superseded": Reading.objects.went(*between).count(),
            }
        )


class Revert(VersionEndpoint):
    @operation("revert_version", "History", {201: Version}, query=Reasoned)
    def post(self, request: Request, version: int, **_: Any) -> Response:
        """Undo that version's change, as a new version. It is refused where it would undo later work too."""
        return Response(
            self.write(revert(actor=self.actor, change=self.change(version), reason=self.query.reason)), 201
        )


class Between(Query):
    earlier: Counting
    later: Counting


class Totals(BaseModel):
    claim: int | None
    reductions: float | None


class Step(BaseModel):
    """One step of a comparison: a group of differences, and the tonnes by which they moved the result."""

    title: str
    claim: int
    reductions: float
    remark: str
    differences: list[dict[str, Any]]


class Compared(BaseModel):
    before: Totals
    after: Totals
    steps: list[Step] = Field(description="The steps, whose tonnes add up to the difference between the totals.")


def _write_difference(difference: Difference) -> Json:
    if isinstance(difference, EntryDifference):
        before, after = (
            data.get(difference.key) if data and difference.key else data
            for data in (difference.before, difference.after)
        )
        return {
            "section": difference.section,
            "entry": difference.entry_title,
            "key": difference.key,
            "before": before,
            "after": after,
        }
    assert isinstance(difference, ReadingDifference)
    return {
        "section": "readings",
        "stream": difference.stream.as_json(),
        "added": difference.came.count,
        "removed": difference.went.count,
    }


def _write_step(effect: Effect) -> Json:
    fields = {key: getattr(effect, key) for key in Step.model_fields}
    return fields | {"differences": [_write_difference(diff) for diff in effect.differences]}


def write_comparison(found: effects.Comparison) -> Json:
    before, after = ({"claim": end.claim, "reductions": end.reductions} for end in (found.before, found.after))
    return {"before": before, "after": after, "steps": [_write_step(effect) for effect in found.effects]}


class Comparison(VersionEndpoint):
    @operation("compare_versions", "History", {200: Compared}, query=Between)
    def get(self, request: Request, **_: Any) -> Response:
        """List the inputs that differ between two versions, with the effect of each in tonnes."""
        earlier, later = sorted(self.change(number).revision for number in (self.query.earlier, self.query.later))
        return Response(write_comparison(compare(self.project, earlier, later)))


class StoredCalculation(BaseModel):
    number: int
    url: str
    revision: int
    code_version: str
    fingerprint: str
    made_at: datetime
    claim: int | None
    reductions: float | None
    current: bool


class CalculationDetail(StoredCalculation):
    result: Result


class CalculationQuery(Paged):
    revision: Counting | None = None
    ordering: orderings("revision", "made_at") = "-revision"  # type: ignore[valid-type]


class CalculationEndpoint(Endpoint):
    def calculation(self, number: int) -> Calculation:
        return get_object_or_404(Calculation.everything.defer(*BULKY), project=self.project, pk=number)

    def write(self, calculation: Calculation) -> Json:
        stored = ("revision", "code_version", "fingerprint", "made_at", "reductions")
        return {key: getattr(calculation, key) for key in stored} | {
            "number": calculation.pk,
            "url": self.request.build_absolute_uri(reverse("api:calculation", args=[self.project.pk, calculation.pk])),
            "claim": None if calculation.claim is None else int(calculation.claim),
            "current": calculation.is_current,
        }


class Calculations(CalculationEndpoint):
    @operation("list_calculations", "Results", {200: page_of(StoredCalculation)}, query=CalculationQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """List the project's stored calculations."""
        calculations = self.project.calculations.defer("result").order_by(self.query.ordering, "-pk")
        revision = self.query.revision
        return self.paged(calculations.filter(revision=revision) if revision else calculations, self.write)


class OneCalculation(CalculationEndpoint):
    @operation("read_calculation", "Results", {200: CalculationDetail})
    def get(self, request: Request, number: int, **_: Any) -> Response:
        """Return a calculation, with its result as it was stored."""
        calculation = self.calculation(number)
        return Response(self.write(calculation) | {"result": calculation.result})


class Trace(CalculationEndpoint):
    @operation("read_trace", "Results", {200: OpenApiTypes.OBJECT})
    def get(self, request: Request, number: int, **_: Any) -> Response:
        """Return a calculation's trace: every figure by its key, and the formula of every equation."""
        return Response(self.calculation(number).trace.document)


class Figure(CalculationEndpoint):
    @operation("read_figure", "Results", {200: OpenApiTypes.OBJECT})
    def get(self, request: Request, number: int, key: str, **_: Any) -> Response:
        """Return one figure of the trace, with its `formula` if calculated, or its `contributions` if metered."""
        return Response(write_figure(self.calculation(number), key))


def write_figure(calculation: Calculation, key: str) -> Json:
    if key not in calculation.trace:  # it may have a record's former id
        key = renamed_key(key, Definition.of(calculation.project.at(calculation.revision)).renaming)
    if key not in calculation.trace:
        raise Http404
    figure = calculation.trace[key]
    if figure["kind"] == "calculated":
        figure["formula"] = calculation.trace.formula(key)
    if figure["kind"] == "metered":
        figure["contributions"] = [
            {"number": part.reading.number, "reading": part.reading.as_json(), "counted": part.counted}
            for part in contributions(calculation, figure)
        ]
    return figure
