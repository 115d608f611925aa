"""Guessing which column holds what: by reusing the mapping of an import with the same headings, or from the cells.

A column is mapped to a field only if its score clearly leads the others. If the scores are close, the user is asked.
"""

from collections.abc import Sequence

from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.entries import propose_entries, updates_stored
from monitoring.imports.proposal.evidence import Proposal
from monitoring.imports.proposal.exports import is_monthly_table, proposal_for_export, refuse_results
from monitoring.imports.proposal.memory import layout_of, main_sheet, reused
from monitoring.imports.proposal.readings import propose_readings
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.sheets import Sheet

__all__ = ["Proposal", "layout_of", "main_sheet", "propose", "reused", "updates_stored", "weigh"]

_MOST_SHEETS = 20  # how many sheets with different columns are weighed


def weigh(sheets: Sequence[Sheet], kind: ImportKind, stated: Mapping | None = None) -> Proposal:
    """Propose a mapping for each differently headed sheet, and return the proposal that fits `kind` best.

    Other sheets that also fit are named in `mapping.doubted`, so that the user is asked about them. `stated` has any
    settings that the user has already made. Raise `RefusedError` for this application's own exports of results.
    """
    stated = stated or Mapping()
    chosen = [sheet for sheet in sheets if sheet.is_chosen(stated)] or list(sheets)
    refuse_results(chosen, kind)
    alike: dict[object, list[Sheet]] = {}
    for sheet in sorted(chosen, key=lambda sheet: -sheet.size):
        alike.setdefault(layout_of([sheet], with_titles=False), []).append(sheet)
    for_kind = propose_entries if kind.model else propose_readings
    groups = list(alike.values())[:_MOST_SHEETS]
    proposals = [proposal_for_export(group[0], kind) or for_kind(group, kind, stated) for group in groups]
    best = max(proposals, key=lambda proposal: proposal.fit)
    rivals = [rival.sheet.key for rival in proposals if rival is not best and rival.fit >= min(best.fit, 1)]
    rivals = [] if is_monthly_table(best.sheet) else rivals  # its workbook's sheets are read together
    best.mapping = best.mapping.model_copy(update={"doubted": [*best.mapping.doubted, *rivals], "asks": True})
    return best


def propose(sheets: Sequence[Sheet], kind: ImportKind) -> Mapping:
    return weigh(sheets, kind).mapping
