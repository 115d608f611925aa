"""Addresses of a project's pages."""

from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from methodologies.trace.document import Json
from projects.models import Project


def address(project: Project, name: str, *args: Any, **query: Any) -> str:
    """Return the URL of the project's page with that route name, leaving out empty query parameters."""
    encoded = urlencode({key: value for key, value in query.items() if value})
    return reverse(name, args=[project.pk, *args]) + (f"?{encoded}" if encoded else "")


def mend_address(project: Project, about: Json | None, **more: Any) -> str:
    """Return a URL that redirects to the form for the place `about` in the inputs, which need not be loaded here."""
    return address(project, "mend", **about, **more) if about else ""
