"""Deletion of the files of deleted rows. Evidence that several projects share is kept while any still has it."""

import logging
import shutil
from collections.abc import Iterable
from pathlib import Path

from django.conf import settings
from django.db import transaction

from projects.evidence import path_of
from projects.locks import BusyError, try_to_lock_evidence
from projects.models import DiscardedFile, EvidenceFile

logger = logging.getLogger(__name__)


def discard(paths: Iterable[Path]) -> None:
    """Have the files and folders deleted, if and when the transaction commits."""
    rows = (DiscardedFile(path=path.relative_to(settings.DATA_FOLDER).as_posix()) for path in paths)
    DiscardedFile.objects.bulk_create(rows, batch_size=1000)
    transaction.on_commit(clear_out)


def clear_out() -> None:
    """Delete the discarded files. Any that cannot go now stay listed, for the next call."""
    for discarded in DiscardedFile.objects.order_by("pk"):
        try:
            _delete(discarded)
        except (OSError, BusyError) as error:
            logger.warning("%s cannot be deleted for now: %s", discarded, error)


@transaction.atomic
def _delete(discarded: DiscardedFile) -> None:
    path = settings.DATA_FOLDER / discarded.path
    is_evidence = path == path_of(path.name)
    if is_evidence and not try_to_lock_evidence(path.name):
        return
    if path.is_dir():
        shutil.rmtree(path)
    elif not (is_evidence and EvidenceFile.objects.filter(sha256=path.name).exists()):
        path.unlink(missing_ok=True)
    discarded.delete()
