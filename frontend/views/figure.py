"""The page that shows how one figure of a project's result was calculated."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from frontend.addresses import mend_address
from frontend.pages import actor_of, page
from frontend.shown.figures import figure_context
from frontend.shown.results import Results


@require_safe
def figure(request: HttpRequest, project_id: UUID, number: int, key: str, version: int | None = None) -> HttpResponse:
    project = actor_of(request).project(project_id)
    results = Results.of(project, version)
    context = figure_context(request, results.period(number), key)
    entry_url = not results.past and mend_address(project, context["figure"].node.get("address"))
    return page(
        request,
        "figure.html",
        layout="in_project.html",
        tab="results",
        project=project,
        results=results,
        entry_url=entry_url,
        **context,
    )
