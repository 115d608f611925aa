"""Addresses of a project's pages."""

from typing import Any
from urllib.parse import urlencode, urlsplit

from django.http import HttpRequest
from django.urls import reverse

from methodologies.trace.document import Json
from projects.models import Project


def address(project: Project, name: str, *args: Any, **query: Any) -> str:
    """Return the URL of the project's page with that route name, leaving out empty query parameters."""
    encoded = urlencode({key: value for key, value in query.items() if value})
    return reverse(name, args=[project.pk, *args]) + (f"?{encoded}" if encoded else "")


def mend_address(project: Project, about: Json | None, **more: Any) -> str:
    """Return a URL that redirects to the form field for the input `about`, or "" if `about` is empty.

    `about` is like {"section": "buses", "id": "B1", "field": "power"}. The `Mend` view finds the field when the link is
    followed, so the project's entries need not be loaded here.
    """
    return address(project, "mend", **about, **more) if about else ""


def referring_page(request: HttpRequest) -> str:
    """Return the path and query of the page of this site whose link was followed, or "" if there is none."""
    try:
        page = urlsplit(request.headers.get("Referer", ""))
    except ValueError:
        return ""
    if page.netloc != request.get_host() or page.path.startswith("//"):
        return ""
    return page.path + (f"?{page.query}" if page.query else "")


def returning_to(back: str, url: str) -> str:
    """Return `url` with the query parameter `next`, by which its form returns to the page `back` after a save."""
    parts = urlsplit(url)
    if not back or urlsplit(back).path == parts.path:
        return url
    return parts._replace(query="&".join(filter(None, [parts.query, urlencode({"next": back})]))).geturl()
