"""Helpers that all views share."""

from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from frontend.addresses import address
from frontend.shown.asset_links import AssetLinks
from frontend.tables import Table
from projects.access import Actor
from projects.definition import Definition
from projects.models import User


def actor_of(request: HttpRequest) -> Actor:
    assert isinstance(request.user, User), "the middleware lets nobody else this far"
    return Actor(request.user)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def page(request: HttpRequest, template: str, *, status: int = 200, **context: Any) -> HttpResponse:
    """Render the template, or return a `Table` in `context` as CSV if the query string asks to export it.

    A page whose result is being calculated gets a `Refresh` header, so that it reloads itself. A page that is about a
    `job` shows its progress in place, and loads again once the job has ended.
    """
    for value in context.values():
        if isinstance(value, Table) and (export := value.export()):
            return export
    if project := context.get("project"):
        context["asset_links"] = AssetLinks(lambda: Definition.of(project), address(project, "asset"))
    context.setdefault("asset_links", "")
    response, results = render(request, template, context, status=status), context.get("results")
    # A page that waits for a job loads itself again, unless that could lose what is being typed.
    awaited = results.job if results and not (results.past or results.current or "form" in context) else None
    if awaited and not context.get("job"):
        response["Refresh"] = "2"
    return response
