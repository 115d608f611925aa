"""The first mapping for some files: that of the last with their layout, or what the evidence in them suggests.

A role is given to a column only if it leads the others clearly. Where it is close, the role stays open and is asked.
"""

from collections.abc import Sequence

from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.entries import propose_entries
from monitoring.imports.proposal.evidence import Proposal
from monitoring.imports.proposal.memory import layout_of, main_sheet, reused
from monitoring.imports.proposal.readings import propose_readings
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.sheets import Sheet

__all__ = ["Proposal", "layout_of", "main_sheet", "propose", "reused", "weigh"]

_MOST_SHEETS = 20  # with different columns


def weigh(sheets: Sequence[Sheet], kind: ImportKind, stated: Mapping | None = None) -> Proposal:
    """Return the proposal for the sheet that has most of what is needed. Others that have it all are doubted."""
    stated = stated or Mapping()
    chosen = [sheet for sheet in sheets if sheet.is_chosen(stated)] or list(sheets)
    alike: dict[object, list[Sheet]] = {}
    for sheet in sorted(chosen, key=lambda sheet: -sheet.size):
        alike.setdefault(layout_of([sheet], with_titles=False), []).append(sheet)
    for_kind = propose_entries if kind.model else propose_readings
    proposals = [for_kind(own, kind, stated) for own in list(alike.values())[:_MOST_SHEETS]]
    best = max(proposals, key=lambda proposal: proposal.fit)
    rivals = [each.sheet.key for each in proposals if each is not best and each.fit >= min(best.fit, 1)]
    best.mapping = best.mapping.model_copy(update={"doubted": [*best.mapping.doubted, *rivals], "asks": True})
    return best


def propose(sheets: Sequence[Sheet], kind: ImportKind) -> Mapping:
    return weigh(sheets, kind).mapping
