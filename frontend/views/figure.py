"""The page that shows how one figure of a project's result was calculated."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from frontend.addresses import mend_address
from frontend.pages import actor_of, page
from frontend.shown.figures import figure_context
from frontend.shown.results import Results
from methodologies.common.inputs.mentions import renamed_key
from projects.definition import renaming_at


@require_safe
def figure(request: HttpRequest, project_id: UUID, number: int, key: str, version: int | None = None) -> HttpResponse:
    project = actor_of(request).project(project_id)
    results = Results.of(project, version)
    period = results.period(number)
    if key not in period.calculation.trace:  # it may have an id that a record had before or after that calculation
        key = renamed_key(key, renaming_at(project, period.calculation.revision))
    context = figure_context(request, period, key)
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
