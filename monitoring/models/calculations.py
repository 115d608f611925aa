import hashlib
import json
import zlib
from functools import lru_cache
from uuid import UUID

from django.db import models
from django.db.models.functions import Coalesce

from methodologies.trace.document import Json, Trace
from methodologies.version import code_version
from monitoring.values.digests import digest_of
from projects.models import Project
from projects.models.history import Permanent

BULKY = ("packed_trace", "packed_table")  # the fields that are loaded only when they are needed


class CalculationManager(models.Manager["Calculation"]):
    def get_queryset(self) -> models.QuerySet["Calculation"]:
        """Omit the partial calculations made for submissions, defer `BULKY`, and sort by revision, highest first."""
        return super().get_queryset().filter(through=None).defer(*BULKY).order_by("-revision", "-pk")


class Calculation(Permanent):
    """The stored result of one revision of a project, as one version of the code calculated it."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="calculations")
    revision = models.PositiveIntegerField()
    through = models.PositiveSmallIntegerField(null=True)  # for a submission: the number of periods covered
    code_version = models.CharField(max_length=40)
    fingerprint = models.CharField(max_length=64)
    made_at = models.DateTimeField(auto_now_add=True)
    # The claim and the reductions, summed over the periods that have them, so that lists need not open each result.
    claim = models.FloatField(null=True)  # whole tonnes
    reductions = models.FloatField(null=True)
    result = models.JSONField()
    packed_trace = models.BinaryField()
    packed_table = models.BinaryField(null=True)  # the data review's table; null if older code stored none
    seal = models.CharField(max_length=64)

    objects = CalculationManager()
    everything = models.Manager["Calculation"]()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                "project",
                "revision",
                "code_version",
                Coalesce("through", -1, output_field=models.IntegerField()),
                name="calculated_once",
            )
        ]

    def __str__(self) -> str:
        return f"Calculation of version {self.revision}"

    @property
    def is_current(self) -> bool:
        return self.revision == self.project.revision and self.code_version == code_version()

    @property
    def trace(self) -> Trace:
        return _unpacked(self.project_id, self.pk)


def seal_of(calculation: Calculation) -> str:
    """Return a hash of the calculation's content, including its trace and its table."""
    names = ("project_id", "revision", "through", "code_version", "fingerprint", "claim", "reductions", "result")
    trace = hashlib.sha256(calculation.packed_trace).hexdigest()
    table = [] if calculation.packed_table is None else [hashlib.sha256(calculation.packed_table).hexdigest()]
    return digest_of([*(getattr(calculation, name) for name in names), trace, *table])


def pack(trace: Json) -> bytes:
    return zlib.compress(json.dumps(trace, separators=(",", ":")).encode(), level=1)


@lru_cache(maxsize=4)  # a user opens one figure after another of the same trace
def _unpacked(project_id: UUID, pk: int) -> Trace:
    packed = Calculation.everything.values_list("packed_trace", flat=True).get(project=project_id, pk=pk)
    return Trace(json.loads(zlib.decompress(packed)))
