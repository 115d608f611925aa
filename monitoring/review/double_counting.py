"""Detection of a bus, vehicle, building or meter that is claimed twice for the same days."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import F, Q

from methodologies.common.days import Span, joined, write_spans
from methodologies.common.inputs import project as inputs
from methodologies.common.inputs.records import Record, plain_identifier
from methodologies.common.readings.expected import monitored
from methodologies.trace.wording import sentence_case
from monitoring.models import UNDER_WAY, ClaimedAsset, Review, State, Submission
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.definition import Definition
from projects.models import Project

_AT_ONCE = 900  # SQLite limits a query's parameters
ITSELF, SIBLING, STRANGER = (
    "another entry of this project",
    "another project of this developer",
    "another organisation's project",
)
DUPLICATE = "this project's original or duplicate"


@dataclass(frozen=True)
class DoubleClaim:
    """An asset that is also claimed elsewhere. Of the other project, it reveals only the days that both claim."""

    asset: Record
    identifier: str
    other: str
    days: list[Span]

    def __str__(self) -> str:
        asset = f"{self.asset.title} ({self.identifier})" if self.identifier else self.asset.title
        return sentence_case(f"{asset} is also claimed in {self.other} for {write_spans(self.days)}.")


def identity_of(kind: str, identifier: str) -> str:
    return hashlib.sha256(f"{kind}:{plain_identifier(identifier)}".encode()).hexdigest()


def _claims(source: inputs.Project, span: Span) -> Iterator[tuple[str, Span, Record]]:
    for asset in source.identifiable():
        if (identifier := getattr(asset, "identifier", None)) and (days := asset.counts & span):
            yield identity_of(asset.identified_as, identifier), days, asset


def _span_of(frozen: SubmissionSnapshot) -> Span:
    return frozen.span if frozen.period else frozen.definition.validated().crediting_period.span


def record_claims(submission: Submission, frozen: SubmissionSnapshot) -> None:
    """Store the assets and days that a submission claims. A validation claims none."""
    claims = _claims(frozen.definition.validated(), frozen.span) if frozen.period else ()
    rows = (
        ClaimedAsset(submission=submission, identity=identity, first=days.first, last=days.last)
        for identity, days, _ in claims
    )
    ClaimedAsset.objects.bulk_create(rows, batch_size=1000)


def unidentified(frozen: SubmissionSnapshot) -> tuple[int, int]:
    """Return how many of the submission's assets and meters have no identifier, and how many it has in all."""
    assets = [asset for asset in frozen.definition.validated().identifiable() if asset.counts & _span_of(frozen)]
    return sum(not getattr(asset, "identifier", None) for asset in assets), len(assets)


def _submitted(project: Project, identities: list[str]) -> Iterator[tuple[str, Span, str]]:
    stands = Q(
        submission__review__state__in=(*UNDER_WAY, State.POSITIVE), submission__review__submission=F("submission")
    )
    live = ClaimedAsset.objects.filter((stands & ~Q(submission__review__project=project)) | Q(submission=None))
    for start in range(0, len(identities), _AT_ONCE):
        batch = live.filter(identity__in=identities[start : start + _AT_ONCE])
        for identity, first, last, owner in batch.values_list(
            "identity", "first", "last", "submission__review__project__organisation"
        ):
            yield identity, Span(first, last), SIBLING if owner == project.organisation_id else STRANGER


def _drafted(project: Project) -> Iterator[tuple[str, Span, str]]:
    """Yield (hash of the asset's identity, days, `SIBLING`) for each claim of the organisation's other projects.

    `SIBLING` marks the claim as the same organisation's. Unsubmitted periods count too, but archived projects do not.
    """
    for other in project.organisation.projects.filter(archived=False).exclude(pk=project.pk).select_related("details"):
        source = Definition.of(other).validated()
        yield from ((identity, days, SIBLING) for identity, days, _ in _claims(source, monitored(source)))


def clashes(frozen: SubmissionSnapshot, *, with_drafts: bool) -> list[DoubleClaim]:
    """Return the submission's assets that are at present also claimed elsewhere for the same days.

    `with_drafts` adds the developer's unsubmitted projects, which stop a submission but are hidden from a verifier.
    """
    claims, project = list(_claims(frozen.definition.validated(), _span_of(frozen))), frozen.present
    others: defaultdict[str, list[tuple[Span, str]]] = defaultdict(list)
    drafts = _drafted(project) if with_drafts and claims else ()
    for identity, days, other in (*_submitted(project, sorted({claim[0] for claim in claims})), *drafts):
        others[identity].append((days, other))
    doubles = []
    for identity, days, asset in claims:
        for other in (ITSELF, SIBLING, STRANGER):
            if shared := joined(both for span, whose in others[identity] if whose == other and (both := span & days)):
                doubles.append(DoubleClaim(asset, getattr(asset, "identifier", ""), other, shared))
        others[identity].append((days, ITSELF))
    found = {double.asset.address() for double in doubles}
    return doubles + [double for double in _in_duplicates(frozen) if double.asset.address() not in found]


def _assets_of(frozen: SubmissionSnapshot) -> Iterator[Record]:
    source = frozen.definition.validated()
    return (asset for section in source.asset_sections() for asset in getattr(source, section))


def _in_duplicates(frozen: SubmissionSnapshot) -> Iterator[DoubleClaim]:
    """Yield the assets that the project's original or duplicate has submitted for the same days.

    Such projects have the same assets under the same ids, so these need no identifiers.
    """
    if not frozen.period:
        return
    project = frozen.present
    first = project.assets_from or project.pk
    related = Review.objects.filter(Q(project=first) | Q(project__assets_from=first)).exclude(project=project)
    for review in related.filter(state__in=(*UNDER_WAY, State.POSITIVE), period__isnull=False):
        theirs = SubmissionSnapshot.of(review)
        claimed = {name: asset.counts & theirs.span for asset in _assets_of(theirs) for name in _ids(asset)}
        for asset in _assets_of(frozen):
            days = next(filter(None, map(claimed.get, _ids(asset))), None)
            own = asset.counts & frozen.span
            if days and own and (both := days & own):
                yield DoubleClaim(asset, "", DUPLICATE, [both])


def _ids(asset: Record) -> list[str]:
    return [asset.id, *(asset.former_ids or ())]
