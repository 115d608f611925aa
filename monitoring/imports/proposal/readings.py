"""Proposing a mapping for a sheet of readings: its layout, and the columns for the asset, date, measure and unit."""

import re
from collections.abc import Sequence

from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import product_key
from methodologies.trace.wording import write_some
from monitoring.imports import vocabulary
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.amounts import AmountColumns
from monitoring.imports.proposal.asset_names import HeadedAssets, is_asset_name
from monitoring.imports.proposal.days import DayColumns
from monitoring.imports.proposal.evidence import MOSTLY, Column, Columns, Proposal, leaders, which_column
from monitoring.imports.proposal.measures import Measures
from monitoring.imports.reader.across import headings_across
from monitoring.imports.reader.headings import timed_headings
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import (
    ABOUT_THE_SHEET,
    AFRESH,
    HEADING,
    SHEET_NAME,
    SKIP,
    WHOLE,
    Across,
    Answer,
    Mapping,
    Pick,
    Question,
)
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.tables import table_of
from monitoring.imports.reader.units import names_a_unit, unit_in
from monitoring.imports.reader.unread import sorts_rows
from monitoring.imports.reader.words import fold, says


def propose_readings(sheets: Sequence[Sheet], kind: ImportKind, stated: Mapping) -> Proposal:
    """Return a proposal for sheets of readings that all have the same columns, judging mainly by the first."""
    return _Proposer(sheets, kind, stated).proposal()


def _is_decimal(text: str) -> bool:
    return bool(re.fullmatch(r"\d*[.,]\d+", text))


def _names_a_readings_unit(text: str) -> bool:
    return names_a_unit(text) and fold(text) not in ("day", "days", "year", "years")


class _Proposer:
    def __init__(self, sheets: Sequence[Sheet], kind: ImportKind, stated: Mapping) -> None:
        self._sheets, self._kind, self._targets = sheets, kind, kind.targets
        self._recognise = recogniser(self._targets["asset"])
        self._columns = Columns(sheets[0])
        self._headed = HeadedAssets(self._columns)
        self._asset_names = stated.headed or (self._headed.names if stated.across == "assets" else [])
        self._across = stated.goes_across if stated.across else self._what_goes_across()
        self._may_be_headed = not (stated.across or self._across or self._has_asset_column())
        if self._across or stated.joined:
            self._columns = Columns(
                table_of(
                    sheets[0],
                    stated.model_copy(update={"across": self._across, "headed": self._asset_names}),
                    self._recognise,
                )
            )
        self._fields: dict[str, Pick] = {}
        self._close: dict[str, Question] = {}

    def proposal(self) -> Proposal:
        columns = self._columns
        parts = [columns.all[columns.take(columns.all[name])] for name in columns.sheet.parts]
        if parts:
            columns.take(columns.all[HEADING])
        is_known = self._pick_asset()
        days = DayColumns(columns, self._targets, self._across if parts else None, self._fields.get("asset"))
        self._fields |= days.fields
        self._close |= days.close
        self._pick_names()
        amounts = AmountColumns(columns, parts, self._kind, self._fields, self._sheets)
        if question := self._about_headed_assets(amounts):
            amounts.question, amounts.chosen = question, []
        if question := amounts.question or amounts.fallback:
            self._close["amounts"] = question
        if any(map(amounts.looks_like_a_register, amounts.chosen)):
            self._pick_serial()
        mapping = Mapping(
            fields=self._fields,
            amounts=amounts.chosen,
            across=self._across,
            headed=self._asset_names,
            filters=amounts.filters,
            doubted=[*amounts.doubted, *(column.name for column in columns.free if sorts_rows(column.name))],
        )
        is_dated = "date" in self._fields or "fields.date" in self._close
        fit = 0.5 * bool(amounts.chosen or amounts.question) + 0.3 * is_dated + 0.2 * amounts.is_plain + 0.1 * is_known
        return Proposal(self._sheets[0], mapping, round(fit, 2), self._close)

    def _what_goes_across(self) -> Across | None:
        sheet, columns = self._sheets[0], self._columns
        timed = [columns.all[name] for name in timed_headings(list(sheet.columns))[1]]
        if any(column.has_numbers for column in timed):
            return "times" if sheet.timed == "time" else "dates"
        if self._asset_scores():
            return None
        headed = self._headed
        if not self._has_asset_column() and (headed.are_sure or any(map(self._recognise, headed.names))):
            self._asset_names = headed.names
            return "assets"
        if len(self._targets["asset"].options) <= 2:
            return None
        named = headings_across(sheet, "assets", self._recognise)
        is_named = any(self._recognise(head.key) and columns.all[name].has_numbers for name, head in named.items())
        if is_named:
            self._asset_names = list(dict.fromkeys(head.key for head in named.values() if self._recognise(head.key)))
        return "assets" if is_named else None

    def _about_headed_assets(self, amounts: AmountColumns) -> Question | None:
        """Return the question of which columns to read, if its first answer can be that each is an asset's.

        Where a column has their total, it is asked only if the project has no assets that the total could belong to.
        """
        headed, kind = self._headed, self._kind
        if not (self._may_be_headed and headed.names) or (amounts.chosen and kind.has_named_assets):
            return None
        if any(amount.column in headed.columns for amount in amounts.chosen):  # such as the project's products
            return None
        meaning = f"Each is a {kind.asset_noun} of its own: {write_some(headed.names, 6)}"
        own = {"(assets)": Answer(meaning, AFRESH | {"across": "assets", "headed": headed.names})}
        other = amounts.question or amounts.fallback
        if amounts.chosen:
            columns = write_some([amount.in_words for amount in amounts.chosen])
            stated = [amount.model_dump(exclude_defaults=True) for amount in amounts.chosen]
            own["(total)"] = Answer(f"Read only {columns}, for one {kind.asset_noun}", {"amounts": stated})
        elif other:
            own |= {key: Answer(text, other.changes[key]) for key, text in other.options.items()}
        named = write_some([f"“{name}”" for name in headed.columns], 6)
        text = amounts.question.text if amounts.question else f"How should {named} be read?"
        return Question.of("amounts", text, own)

    def _has_asset_column(self) -> bool:
        return bool(self._asset_scores() or self._headed_like_assets())

    def _headed_like_assets(self) -> list[Column]:
        """Return the columns whose headings say that they name the assets. Numbers under "Boiler 1" do not."""
        return [
            column
            for column in self._columns.named(self._targets["asset"])
            if not (column.unit or column.says(("meter", "transaction")) or column.name in self._headed.columns)
            and not (column.has_numbers and re.search(r"\d", column.name))
        ]

    def _has_a_sheet_for_each_asset(self) -> bool:
        """Return whether sheets that are named like assets have the same dates, in a project that names no assets."""
        if len(self._sheets) < 2 or self._kind.has_named_assets:
            return False
        second = self._sheets[1].sample()
        dated = (column for column in self._columns.free if column.has_dates)
        share_dates = any(column.filled.keys() & set(second.get(column.name, ())) for column in dated)
        return share_dates and all(is_asset_name(sheet.name) for sheet in self._sheets)

    def _asset_scores(self) -> dict[Column, float]:
        """Score each column by how many of its cells name the project's assets.

        A column of numbers may match ids by chance, so it needs a heading such as "Bus", or 90% of its cells to match.
        """
        scores = {}
        for column in self._columns.free:
            if column.has_dates or (column.unit and column.has_numbers):
                continue
            share, naming = column.share(self._recognise), column.naming(self._targets["asset"])
            is_by_chance = column.has_numbers and not naming and (share < 0.9 or len(column.filled) < 2)
            if share and not is_by_chance and (naming or share >= 0.2):
                scores[column] = 4 * share + min(naming, 1.5) - column.has_numbers * (not naming)
        return scores

    def _pick_asset(self) -> bool:
        """Choose the column or fixed value for `asset`, and return whether known assets were found in the file."""
        target, columns = self._targets["asset"], self._columns
        if self._across == "assets":
            self._fields["asset"] = Pick(column=HEADING)
        elif rivals := leaders(self._asset_scores(), lead=1):
            if any(self._disagree(rivals[0], other) for other in rivals[1:]):
                self._close["fields.asset"] = which_column(target, rivals)
            else:
                self._fields["asset"] = Pick(column=columns.take(rivals[0]))
            for rival in rivals:
                columns.take(rival)
        elif named := self._headed_like_assets():
            self._fields["asset"] = Pick(column=columns.take(named[0]))
            return False
        elif pick := self._named_about_the_sheet():
            self._fields["asset"] = pick
        elif len(target.options) == 2:  # one asset, and the whole project
            self._fields["asset"] = Pick(value=next(iter(target.options)))
            return False
        return "asset" in self._fields or "fields.asset" in self._close

    def _disagree(self, one: Column, other: Column) -> bool:
        pairs = (map(self._recognise, pair) for pair in zip(one.cells, other.cells, strict=True))
        return any(first and second and first != second for first, second in pairs)

    def _named_about_the_sheet(self) -> Pick | None:
        """Return a `Pick` that takes the asset from the sheet's name, title or file name, or None if none names one."""
        if self._recognise(self._sheets[0].name) or self._has_a_sheet_for_each_asset():
            return Pick(column=SHEET_NAME)
        for place in reversed(ABOUT_THE_SHEET):
            labels = {sheet.about(place): self._asset_in(sheet.about(place)) for sheet in self._sheets}
            if labels[self._sheets[0].about(place)]:
                return Pick(column=place, labels={text: asset for text, asset in labels.items() if asset})
        return None

    def _asset_in(self, text: str) -> str | None:
        words = re.findall(r"[^\W_]+", text)
        runs = (" ".join(words[start : start + length]) for length in (1, 2, 3, 4) for start in range(len(words)))
        named = {self._recognise(run) for run in runs if re.search(r"[^\W\d]", run)} - {None, WHOLE}
        return named.pop() if len(named) == 1 else None

    def _pick(self, key: str, candidates: Sequence[Column]) -> None:
        if candidates and key in self._targets:
            self._fields[key] = Pick(column=self._columns.take(candidates[0]))

    def _with_known(self, key: str, least: float = MOSTLY) -> list[Column]:
        """Return the text columns whose cells name options of the field `key`, such as known meters, best first.

        `least` is the fraction of the filled cells that must do so.
        """
        recognise = recogniser(self._targets[key])
        shares = {column: column.share(recognise) for column in self._columns.free if not column.has_numbers}
        return sorted((column for column in shares if shares[column] >= least), key=lambda column: -shares[column])

    def _pick_names(self) -> None:
        columns, targets = self._columns, self._targets

        def texts(key: str, *, exactly: bool = False) -> list[Column]:
            named = columns.named(targets[key], exactly=exactly) if key in targets else []
            return [column for column in named if not column.has_numbers and (exactly or column.filled)]

        with_units = [
            column
            for column in columns.free
            if not (column.has_numbers or column.says(vocabulary.OF_PEOPLE))
            and column.share(_names_a_readings_unit) >= MOSTLY
        ]
        self._pick("unit", [column for column in texts("unit") if column in with_units] or with_units or texts("unit"))
        self._pick("meter", self._with_known("meter"))
        known = self._with_known("of", least=0.01)
        self._pick("product", self._of_products(known))
        self._pick("of", [column for column in texts("of") if column in known] or known or texts("of"))
        if "of" not in self._fields:
            self._pick_described_measures()
        measures = self._fields.get("of", Pick()).column
        if measures and "fuel" in map(fold, columns.all[measures].filled):
            self._pick("fuel", texts("fuel", exactly=True))
        self._pick("gas", texts("gas", exactly=True))
        for key in ("route", "meter"):
            if key in targets and key not in self._fields:
                self._pick(key, [column for column in columns.named(targets[key], exactly=True) if not column.unit])

    def _of_products(self, measures: Sequence[Column]) -> list[Column]:
        """Return the columns that may name each row's product. `measures` are those that name measures or fuels.

        A fuel supplier's file has a column "Product" too, so that heading alone is not enough.
        """
        if "product" not in self._targets:
            return []
        columns, words = self._columns, vocabulary.MEASURE_HEADINGS[Measure.OUTPUT]
        stored = set(map(product_key, self._kind.products))
        texts = [col for col in columns.free if not (col in measures or col.has_dates or col.unit)]
        known = [col for col in texts if not col.has_numbers and col.share(lambda cell: product_key(cell) in stored)]
        is_output = bool(measures) or any(column.says(words) and column.has_numbers for column in columns.free)
        headed = [
            column
            for column in columns.named(self._targets["product"], exactly=True)
            if column in texts and (is_output or column in known or column.share(lambda cell: says(cell, words)))
        ]
        return headed or [column for column in known if column.share(lambda cell: product_key(cell) in stored) == 1]

    def _pick_described_measures(self) -> None:
        """Pick a column whose cells name each row's measure and unit, such as "Distance (km)" and "LNG (kg)"."""
        measures = Measures(self._kind, by_row=False)
        for column in (other for other in self._columns.free if not (other.has_numbers or other.has_dates)):
            units = {cell: unit_in(cell) for cell in column.filled}
            named = {
                cell: of[0] for cell in column.filled if units[cell] and (of := measures.named_in(cell, units[cell]))
            }
            if named and column.share(named.get) >= MOSTLY:
                skipped = {cell: SKIP for cell in column.filled if says(cell, vocabulary.NO_AMOUNT)}
                self._fields["of"] = Pick(column=self._columns.take(column), labels=named | skipped)
                labels = {cell: unit.name for cell, unit in units.items() if unit}
                self._fields.setdefault("unit", Pick(column=column.name, labels=labels | skipped))
                return

    def _pick_serial(self) -> None:
        """Choose the column, such as "Meter no" or "Tariff", that says which running total each row belongs to."""
        named = (
            col
            for col in self._columns.free
            if col.says(("serial", "meter no", "meter number", "meter id", "register", "tariff", "rate"))
        )
        self._pick(
            "serial", [col for col in named if not (col.unit or col.says(("reading",)) or col.share(_is_decimal))]
        )
