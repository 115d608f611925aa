"""Adapters that let one page function serve both a project and a review of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase

from frontend.editing import ProjectView
from frontend.forms.entries.base import ProjectContext
from frontend.shown.results import Results
from frontend.views.reviews.base import ReviewView
from methodologies.common.data_review.table import MonthlyTable
from methodologies.trace.document import Json
from monitoring.data_review.tables import calculation_behind, table_of


@dataclass(frozen=True)
class Scope:
    """The context of a data review page: one revision of a project, as the requesting user may see it."""

    request: HttpRequest
    results: Results
    setting: ProjectContext
    render: Callable[..., HttpResponse]  # takes a template and its context
    files: Callable[[Any], list[tuple[str, str]]]  # gives the names and addresses of attachments
    may_edit: bool = False

    def table(self, period: int) -> tuple[MonthlyTable, int]:
        """Return the data review's table for `period` (frozen, if verified) and the revision it was built from."""
        if not (self.results.calculation and self.results.periods):
            raise Http404
        calculation = calculation_behind(self.results.calculation, period)
        return table_of(calculation), calculation.revision

    def url(self, name: str, **query: object) -> str:
        return self.results.address(name, **query)

    def further_doubts(self, table: MonthlyTable, period: int) -> list[Json]:
        """Return the suspect data that `table` flags in `period` but that the period has no error or warning for."""
        checks = self.results.period(period).data["checks"]
        known = {check.get("key") for check in checks} | {check["message"] for check in checks}
        of_period = (doubt for doubt in table.doubts if doubt["period"] == period)
        return [doubt for doubt in of_period if doubt["key"] not in known and doubt["message"] not in known]


def by_size(doubts: Iterable[Json]) -> dict[str, list[Json]]:
    """Split suspect data that has no warning into two lists for the template.

    "minor" is too small for a warning. "later" is large enough, but was found after the result was frozen.
    """
    all_doubts = list(doubts)
    return {
        "minor": [doubt for doubt in all_doubts if doubt["minor"]],
        "later": [doubt for doubt in all_doubts if not doubt["minor"]],
    }


Page = Callable[[Scope], HttpResponseBase]


def in_project(page: Page) -> Callable[..., HttpResponseBase]:
    class InProject(ProjectView):
        def get(self, request: HttpRequest) -> HttpResponseBase:
            results = Results.of(self.project, self.kwargs.get("version"))
            if results.past and not results.calculation:
                raise Http404
            setting = self.setting(results.past and str(results.past))

            def render(template: str, **context: Any) -> HttpResponse:
                return self.page(template, layout="in_project.html", tab="data", results=results, **context)

            return page(Scope(request, results, setting, render, setting.links, self.may_edit and not results.past))

    return InProject.as_view()


def in_review(page: Page) -> Callable[..., HttpResponseBase]:
    class InReview(ReviewView):
        def get(self, request: HttpRequest) -> HttpResponseBase:
            def render(template: str, **context: Any) -> HttpResponse:
                return self.page(template, "data", **context)

            return page(Scope(request, self.results, self.setting, render, self.files))

    return InReview.as_view()
