"""The choice of which job runs next.

Organisations take turns, so that one's backlog does not delay another. Every worker serves two Celery queues, called
lanes. The main lane takes any job. The quick lane takes only quick jobs, so that they need not wait for a long one.
"""

from collections import Counter
from datetime import timedelta
from uuid import UUID

from django.db.models import Max, Sum
from django.utils import timezone

from monitoring.models import Job
from projects.models import Project

# A job is quick if its project and its files are within all of these.
MOST_TOTALS = 50_000  # monthly totals, whose number decides how long a calculation takes
MOST_READINGS = 100_000
MOST_UPLOADED_BYTES = 5 * 2**20
MOST_EVIDENCE_BYTES = 200 * 2**20  # only for a document, which may be an audit package with all the evidence

_REMEMBERED = timedelta(hours=1)  # how long an organisation's last turn counts


def is_quick(project: Project, kind: Job.Kind, uploaded_bytes: int = 0) -> bool:
    """Return whether a job of that kind should take no more than a few seconds for this project."""
    size = project.streams.aggregate(totals=Sum("tally__size", default=0), readings=Sum("tally__readings", default=0))
    if size["totals"] > MOST_TOTALS or uploaded_bytes > MOST_UPLOADED_BYTES:
        return False
    if kind != Job.Kind.DOCUMENT:
        return True
    evidence_bytes = project.evidence_files.aggregate(size=Sum("size", default=0))["size"]
    return bool(size["readings"] <= MOST_READINGS and evidence_bytes <= MOST_EVIDENCE_BYTES)


def waiting_jobs(*, quick_only: bool) -> list[UUID]:
    """Return the queued jobs in the order in which they should start.

    The organisation with the fewest running jobs goes first, and of those the one whose last turn is longest ago.
    """
    running, queued = (Job.objects.filter(state=state) for state in (Job.State.RUNNING, Job.State.QUEUED))
    if quick_only:  # a long job may hold its project's lock, for which the quick lane must not wait
        queued = queued.filter(is_quick=True).exclude(project__in=running.filter(is_quick=False).values("project"))
    waiting = list(queued.order_by("created_at").values_list("pk", "project__organisation"))
    organisations = {organisation for _, organisation in waiting}
    if len(organisations) > 1:
        long_ago = timezone.now() - _REMEMBERED
        served = Job.objects.filter(project__organisation__in=organisations, moved_at__gt=long_ago)
        last_turns = dict(
            served.exclude(state=Job.State.QUEUED).values_list("project__organisation").annotate(Max("moved_at"))
        )
        load = Counter(running.values_list("project__organisation", flat=True))
        waiting.sort(key=lambda job: (load[job[1]], last_turns.get(job[1], long_ago)))
    return [job_id for job_id, _ in waiting]
