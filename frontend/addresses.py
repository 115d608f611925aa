"""Addresses of a project's pages."""

from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from methodologies.trace.document import Json
from projects.models import Project


def address(project: Project, name: str, *args: Any, **query: Any) -> str:
    """Parameters that are empty are left out."""
    asked = urlencode({key: value for key, value in query.items() if value})
    return reverse(name, args=[project.pk, *args]) + (f"?{asked}" if asked else "")


def mend_address(project: Project, about: Json | None, **more: Any) -> str:
    """Leads on to the form that holds a place in the inputs, without loading them to find it."""
    return address(project, "mend", **about, **more) if about else ""
