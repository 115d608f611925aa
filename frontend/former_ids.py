"""Keeping the addresses that name a record by a former id working."""

from django.http import HttpRequest

from methodologies.common.inputs.mentions import renamed_address
from methodologies.trace.sources import Address
from projects.definition import Definition
from projects.models import Project

# The pages of the present version whose query strings name records. A past version's pages have the ids of its time.
_ROUTES = ("asset", "grid", "readings", "new-reading", "mend")


def present_address(request: HttpRequest, project: Project) -> str:
    """Return the requested address with present ids in place of former ones, or "" if it has no former id."""
    route = request.resolver_match
    if not (request.method == "GET" and request.GET and route and route.url_name in _ROUTES):
        return ""
    if "version" in route.kwargs or not (renaming := Definition.of(project).renaming):
        return ""
    asked = request.GET.dict()
    present = renaming.reading(asked)
    if "id" in asked:
        about = renamed_address(
            Address(asked.get("section", "readings"), asked["id"], asked.get("field", "")), renaming
        )
        present |= {"id": about.id} | ({"field": about.field} if about.field else {})
    query = request.GET.copy()
    for key in (key for key in asked if present[key] != asked[key]):
        query[key] = present[key]
    return f"{request.path}?{query.urlencode()}" if present != asked else ""
