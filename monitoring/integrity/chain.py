"""The hash chain that makes tampering with a project's history detectable.

To seal a row is to append a `Link` with its hash. A caller that does so must hold the project's lock.
"""

import hashlib
from collections.abc import Collection
from typing import Any

import polars as pl
from django.db import models

from monitoring.models import (
    Conclusion,
    Event,
    Finding,
    Link,
    Message,
    Misstatement,
    RecordVersion,
    Sample,
    Stream,
    Submission,
    among,
)
from monitoring.values.digests import digest_of
from projects.models import Change, Project

READINGS = "readings"
# By kind: the model, its lookup to the project, and the sealed fields.
# Stored chains depend on this table, so a new field needs a new kind.
SEALED: dict[str, tuple[type[models.Model], str, str]] = {
    "change": (Change, "project", "project_id revision user_id token_name made_at summary reason reverts_id"),
    "submission": (Submission, "review__project", "review_id number calculation_id answers evidence made_at"),
    "event": (Event, "review__project", "review_id action state submission_id user_id made_at text opinion"),
    "finding": (Finding, "review__project", "review_id submission_id kind number title target about proposed"),
    "message": (Message, "review__project", "finding_id review_id user_id side made_at text evidence state"),
    "misstatement": (Misstatement, "finding__review__project", "finding_id submission_id tonnes remark"),
    "sample": (Sample, "review__project", "review_id submission_id seed size readings user_id made_at"),
    "conclusion": (
        Conclusion,
        "review__project",
        "review_id submission_id requirement digest verdict means note user_id made_at",
    ),
    "record": (RecordVersion, "review__project", "review_id submission_id number content figures user_id made_at"),
}


def kind_of(row: models.Model) -> str:
    return next(kind for kind, (model, *_) in SEALED.items() if isinstance(row, model))


def content_of(row: Any) -> list[object]:
    content = [getattr(row, name) for name in SEALED[kind_of(row)][2].split()]
    if isinstance(row, Change):
        content.append(list(row.edits.order_by("pk").values_list("section", "entry", "before", "after")))
        content.append(list(row.sources.order_by("pk").values_list("pk", "name", "sheet", "sha256")))
    if isinstance(row, Submission):
        content += [row.calculation.seal, row.review.period, row.review.engagement.verifier_id]
    if isinstance(row, Sample) and row.extends_id:  # only where it is set, so that the hashes of release 1 stay valid
        content.append(row.extends_id)
    return content


def content_of_readings(added: pl.DataFrame, superseded: Collection[int], digest: str) -> list[object]:
    streams = Stream.objects.filter(pk__in=among(added["stream_id"].unique().to_list())).parts()
    superseded_hash = hashlib.sha256(",".join(map(str, sorted(set(superseded)))).encode()).hexdigest()
    return [digest, [(pk, list(stream.as_json().values())) for pk, stream in streams.items()], superseded_hash]


def hash_after(previous: str, link: Link) -> str:
    return digest_of([previous, link.project_id, link.position, link.kind, link.subject, link.digest])


def head_of(project: Project) -> Link | None:
    return project.links.order_by("position").last()


def _append(project: Project, kind: str, subject: int, content: object) -> None:
    head = head_of(project)
    link = Link(project=project, position=head.position + 1 if head else 1, kind=kind, subject=subject)
    link.digest = digest_of(content)
    link.hash = hash_after(head.hash if head else "", link)
    link.save()


def seal(project: Project, row: models.Model) -> None:
    _append(project, kind_of(row), row.pk, content_of(row))


def seal_readings(change: Change, added: pl.DataFrame, superseded: Collection[int], digest: str) -> None:
    """Append a link to the hash chain for the readings that `change` added and superseded, if there are any.

    `digest` is the hash of the added readings.
    """
    if len(added) or superseded:
        _append(change.project, READINGS, change.revision, content_of_readings(added, superseded, digest))
