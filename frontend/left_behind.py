"""The warning that a route change has left readings on the old route."""

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from frontend.addresses import address
from methodologies.trace.wording import write_count
from monitoring.readings.routes import left_behind
from projects.models import Change


def left_behind_cautions(change: Change, csrf_token: str = "") -> list[SafeString]:
    """Return the warning as HTML, if the change calls for it. With a `csrf_token`, it has a button that moves them."""
    if change.revision == 1 or not change.edits.exists():
        return []
    count = left_behind(change.project.at(change.revision), change.revision - 1).count()
    if not count:
        return []
    context = {
        "change": change,
        "readings": write_count(count, "reading is", "readings are"),
        "url": address(change.project, "move-readings", since=change.revision - 1),
        "csrf_token": csrf_token,
    }
    return [render_to_string("parts/left_behind.html", context)]
