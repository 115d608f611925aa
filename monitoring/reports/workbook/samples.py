"""The groups whose figures come from a sample of their assets."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from monitoring.reports.dossier import Dossier


class SampledGroup(NamedTuple):
    id: str
    title: str
    drawn: Mapping[int, Sequence[str]]  # the assets' ids, by year


def sampled_groups(dossier: Dossier) -> list[SampledGroup]:
    design = dossier.methodology.sampling
    groups = getattr(dossier.project, design.section) if design else ()
    return [SampledGroup(group.id, group.title, group.samples) for group in groups if group.samples is not None]
