"""Independence of the technical review: who has done a review's audit work, and who is left to give the opinion."""

from collections import defaultdict

from django.db.models import QuerySet

from monitoring.models import Message, Review
from monitoring.review import record
from monitoring.review.access import Side, members_on
from projects.models import Membership, Role

# The steps that are audit work. Sending a review back is the technical reviewer's own job.
_STEPS = {"start": "started the review", "request_changes": "requested changes", "refer": "sent it to technical review"}


def audit_work(review: Review) -> dict[int, list[str]]:
    """Return what each user has done of the audit in any of its rounds, by user id, such as "drew a sample"."""
    checks = review.evidence_checks.exclude(target__startswith="requirement:")
    ticks = review.evidence_checks.filter(target__startswith="requirement:")
    messages = Message.objects.filter(review=review, side=Side.VERIFIER)
    users_by_deed = {
        "checked evidence": set(checks.values_list("user", flat=True)),
        "drew a sample": set(review.samples.values_list("user", flat=True)),
        "worked on findings": set(messages.values_list("user", flat=True)),
        "wrote in the checklist or the audit's record": {
            *record.contributors(review),
            *ticks.values_list("user", flat=True),
        },
    }
    steps = list(review.events.filter(action__in=_STEPS).values_list("action", "user"))
    for name, deed in _STEPS.items():
        users_by_deed[deed] = {user for action, user in steps if action == name}
    work = defaultdict(list)
    for deed, users in users_by_deed.items():
        for user in users:
            work[user].append(deed)
    return dict(work)


def possible_reviewers(review: Review) -> QuerySet[Membership]:
    """Return the verifier's members who may act in the review and have done none of its audit work."""
    members = members_on(review.engagement, Side.VERIFIER).exclude(role=Role.VIEWER)
    return members.exclude(user__in=audit_work(review)).select_related("user").order_by("user__email")
