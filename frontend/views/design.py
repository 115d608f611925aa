"""The pages of the ex-ante estimate and grid emission factors, and of each figure in them, in a project or a review."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse

from frontend.addresses import mend_address
from frontend.editing import ProjectView
from frontend.shown.design import ShownDesign
from frontend.shown.figures import figure_context
from frontend.shown.results import Results
from frontend.views.reviews.base import ReviewView


class Design(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        design = ShownDesign(request, results := Results.of(self.project, self.kwargs.get("version")))
        shared: dict[str, Any] = {"layout": "in_project.html", "tab": "results", "results": results}
        if "key" not in self.kwargs:
            return self.page("design.html", design=design, years=design.years, break_even=design.break_even, **shared)
        if not results.calculation:
            raise Http404
        context = figure_context(request, design, self.kwargs["key"])
        entry_url = not results.past and mend_address(self.project, context["figure"].node.get("address"))
        return self.page("figure.html", entry_url=entry_url, **shared, **context)


class ReviewDesign(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        design = ShownDesign(request, self.results)
        if not (key := self.kwargs.get("key")):
            return self.page("design.html", "design", design=design, years=design.years, break_even=design.break_even)
        return self.page(
            "figure.html",
            "design",
            pin=self.pin(f"figure:{key}"),
            **figure_context(request, design, key, self.standing),
        )
