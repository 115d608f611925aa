"""The workbook's Choices, Assets and Checks sheets, which explain the result but do not feed into it."""

from methodologies.common.as_json import write_stake
from methodologies.trace.wording import sentence_case, write_count, write_day, write_quantity, write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import evidence_of, reading_in_words, series_of, verdict_on
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.sheets import Book, Cell, Column, Sheet, calculated

_CHOICES = (
    Column("Option", 46),
    Column("Taken", 9),
    Column("Reason", 80),
    Column("Its figure", 16, True),
    Column("Unit", 11),
)
_ASSETS = (Column("Asset", 34), Column("Identifier", 34), Column("Days", 28), Column("Remark", 60))
_CHECKS = (Column("Subject", 40), Column("Finding", 90), Column("The developer's answer", 50))


def write_choices(book: Book, dossier: Dossier, calculation: CalculationSheet) -> None:
    remark = (
        "The formulas follow these choices as they were made. Each option's figure is live, so a choice can be checked."
    )
    sheet = Sheet(book, "Choices", remark, _CHOICES)
    for figure in dossier.with_estimate:
        for choice in figure.get("choices", ()):
            sheet.group(" · ".join(filter(None, (figure["subject"], figure["label"], choice["question"]))))
            for option in choice["options"]:
                node = dossier.trace[option["figure"]] if option["figure"] else None
                value = calculated(node["value"], calculation.cell(node["key"])) if node else ""
                taken = Cell("Yes", "strong") if option["chosen"] else "No"
                sheet.row(option["label"], taken, option["remark"], value, write_unit(node["unit"]) if node else "")


def write_assets(book: Book, dossier: Dossier) -> None:
    """Add the sheet of the period's assets, with the scrapping register if there is one."""
    sheet = Sheet(
        book, "Assets", "Those of this period, with the identifiers that guard against double counting.", _ASSETS
    )
    for asset in dossier.project.identifiable():
        if days := asset.counts & dossier.span:
            sheet.row(
                sentence_case(asset.title), getattr(asset, "identifier", None) or "None", str(days), asset.name or ""
            )
    if scrapped := [item for item in dossier.project.scrapped if item.date <= dossier.span.last]:
        sheet.group("Scrapping register")
        for item in scrapped:
            remark = f"Seen by {item.monitor}. Evidence: {evidence_of(item.model_dump()) or 'none'}"
            sheet.row(item.equipment, write_count(item.units or 1, "unit"), write_day(item.date), remark)


def write_checks(book: Book, dossier: Dossier) -> None:
    sheet = Sheet(
        book, "Checks", "What Tonnetrace found in this version. A period with an error has no workbook.", _CHECKS
    )
    sections = {
        "Warnings": [
            (
                check["title"],
                " ".join(filter(None, [check["message"], write_stake(check), *check["details"]])),
                "\n".join(dossier.answers_to(check)),
            )
            for check in dossier.period["checks"]
        ],
        "Estimated readings": [
            (what, reading if tonnes is None else f"{reading}: {write_quantity(tonnes, 't', 4)}", reason)
            for what, reading, tonnes, reason in dossier.estimated()
        ],
        "Excluded readings": [
            (series_of(stream), reading_in_words(stream, row), row["excluded"]) for stream, row in dossier.left_out()
        ],
        "Interpretations of the methodology that apply": [
            (title, text, "") for title, text in dossier.interpretations().items()
        ],
        "Requirements": [
            (
                f"{rule['title']} ({rule['paragraphs']})",
                verdict_on(rule),
                (rule["declaration"] or {}).get("justification", ""),
            )
            for rule in dossier.result["requirements"]
        ],
    }
    for title, rows in sections.items():
        sheet.group(title)
        for row in rows or [("None", "", "")]:
            sheet.row(*row)
