from django import template

from frontend.forms.entries.base import ProjectContext
from frontend.shown import next_step as shown
from frontend.shown.results import Results
from frontend.shown.tasks import Tasks
from projects.models import Project

register = template.Library()


@register.simple_tag
def next_step(project: Project, here: str, tasks: Tasks | str = "") -> shown.NextStep | None:
    """Return the project's next step. A page that has its `Tasks` already passes them in."""
    if not isinstance(tasks, Tasks):
        tasks = Tasks(ProjectContext(project), Results.of(project))
    return shown.next_step(project, tasks, here)
