"""The first mapping for some files: that of the last with their layout, or what their headers and cells suggest."""

import hashlib
import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from methodologies.common.inputs.fields import FIRST_YEAR, LAST_YEAR
from methodologies.common.inputs.readings import QUANTITIES, TRAVEL, Measure
from methodologies.trace.units import ENERGY
from monitoring.imports import vocabulary
from monitoring.imports.kinds import Kind
from monitoring.imports.preview import Preview
from monitoring.imports.reader import dates
from monitoring.imports.reader.entries import unit_target
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import FILE_NAME, SHEET_NAME, SKIP, Amount, Mapping, Pick, Target
from monitoring.imports.reader.numbers import is_missing, is_number
from monitoring.imports.reader.sheets import Sheet, fold
from monitoring.imports.reader.units import names_a_unit, outside_brackets, unit_in


def main_sheet(sheets: Sequence[Sheet]) -> Sheet:
    return max(sheets, key=lambda sheet: (not sheet.hidden, sheet.size))


def layout_of(sheets: Sequence[Sheet]) -> str:
    """The same for next month's file, and next year's. Above columns of months, the titles say what is in them."""
    sheet = main_sheet(sheets)
    names = sorted({"" if name in sheet.months else fold(name) for name in sheet.columns})
    titles = (title for each in sheets if each.months for title in (*each.titles, each.name))
    names += sorted({fold(re.sub(r"\b\d+\b", "", title)) for title in titles})
    return hashlib.sha256("\n".join(names).encode()).hexdigest()


def reused(earlier: Mapping, preview: Preview, proposed: Mapping) -> Mapping:
    """Without what was true of that one file: its asset, its days, its faults. Only names that it had stay skipped."""

    def named(key: str, pick: Pick) -> Pick:
        skipped = {each.text: SKIP for each in preview.labels.get(key, ()) if each.skipped}
        return pick.model_copy(update={"labels": skipped | pick.labels, "skip_others": False})

    own = {"asset", "date", "end", "year", "meter", "fuel"}
    fields = {key: named(key, pick) for key, pick in earlier.fields.items() if pick.column or key not in own}
    fields |= {key: pick for key, pick in proposed.fields.items() if key in earlier.fields.keys() - fields.keys()}
    return Mapping(fields=fields, amounts=earlier.amounts, usual=preview.habits)


def propose(sheets: Sequence[Sheet], kind: Kind) -> Mapping:
    columns = _Columns(main_sheet(sheets))
    return _for_entries(columns, kind) if kind.model else _ForReadings(columns, kind).mapping(sheets)


def _words(heading: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", heading)
    return f" {' '.join(fold(word) for word in re.findall(r'[^ /_.,:()#-]+', parted))} "


def _says(heading: str, phrases: Iterable[str]) -> bool:
    return any(_words(phrase) in _words(heading) for phrase in phrases)


def _is_date(text: str) -> bool:
    if re.fullmatch(r"\d{1,3}([.,]\d)?", text):  # most cells of most files
        return False
    return any(
        FIRST_YEAR <= span.first.year <= LAST_YEAR and span.days <= 31 for span in dates.meanings_of(text).values()
    )


class _Columns:
    """A sheet's columns that have anything in them. Each is given out once."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.sample = sheet, sheet.sample()
        self._filled = {
            name: Counter(cell for cell in cells if not is_missing(cell)) for name, cells in self.sample.items()
        }
        self.free = [name for name in self.sample if name not in sheet.months]

    def share(self, column: str, fits: Callable[[str], object]) -> float:
        cells = self._filled[column]
        return sum(count for cell, count in cells.items() if fits(cell)) / cells.total() if cells else 0

    def mostly(self, fits: Callable[[str], object]) -> list[str]:
        return [column for column in self.free if self.share(column, fits) >= 0.5]

    def named(self, target: Target, among: Sequence[str] | None = None, *, exactly: bool = False) -> list[str]:
        """The likeliest first. A unit in brackets does not count."""
        among = self.free if among is None else among
        phrases = (target.key, target.label, *vocabulary.HEADINGS.get(target.key, ()))
        bare = {column: re.sub(r"\s*[(\[].*", "", column) for column in among}
        exact = [column for phrase in phrases for column in among if fold(phrase) == fold(bare[column])]
        partly = [column for phrase in phrases for column in among if _says(column, [phrase]) and self._filled[column]]
        return list(dict.fromkeys(exact if exactly else exact + partly))

    def take(self, candidates: Sequence[str]) -> str | None:
        for column in candidates[:1]:
            self.free.remove(column)
            return column
        return None


def _for_entries(columns: _Columns, kind: Kind) -> Mapping:
    fields: dict[str, Pick] = {}
    for exactly in (True, False):
        for target in (target for target in kind.targets.values() if target.key not in fields):
            filled = columns.mostly(bool) if target.dispensable else None
            candidates = columns.named(target, filled, exactly=exactly)
            if target.kind == "quantity" and target.aliases and not exactly:
                candidates += [each for each in columns.mostly(is_number) if _says(each, target.aliases[target.key])]
            if not _are_rivals(columns, target) and (column := columns.take(candidates)):
                found = unit_in(column)
                fits = found and target.measured and target.measured.fits(found)
                fields[target.key] = Pick(column=column, unit=found.name if found and fits else None)
    for target in kind.targets.values():
        pick = fields.get(target.key)
        if pick and target.measured:
            of_unit = unit_target(target)
            shared = columns.named(Target("unit", "Unit", "choice"), exactly=True) if not target.measured.per else []
            shared = [each for each in shared if not pick.unit or columns.share(each, recogniser(of_unit))]
            if column := columns.take(columns.named(of_unit, exactly=True) + shared):
                fields[of_unit.key] = Pick(column=column)
        elif not pick and (
            column := columns.take([c for c in columns.free if _says(c, vocabulary.OPPOSITES.get(target.key, ()))])
        ):
            turned = {"yes": "no", "no": "yes"}
            labels = {text: turned[flag] for flag, texts in vocabulary.FLAGS.items() for text in (flag, *texts)}
            fields[target.key] = Pick(column=column, labels=labels)
        elif not pick and target.needed and target.kind == "choice" and len(target.options) == 1:
            fields[target.key] = Pick(value=next(iter(target.options)))
    return Mapping(fields=fields, doubted=columns.mostly(lambda cell: is_number(cell) or _is_date(cell)))


def _are_rivals(columns: _Columns, target: Target) -> bool:
    """Such as the gross and the net weight. Then it is asked for."""
    if not (target.is_asked_for and target.kind in ("quantity", "number", "whole")):
        return False
    named = columns.named(target, columns.mostly(is_number))
    return len(named) > 1 and not fold(named[0]).startswith(fold(target.label))


class _ForReadings:
    def __init__(self, columns: _Columns, kind: Kind) -> None:
        self._columns, self._kind, self._targets = columns, kind, kind.targets
        self._fields: dict[str, Pick] = {}

    def mapping(self, sheets: Sequence[Sheet]) -> Mapping:
        columns, targets = self._columns, self._targets
        self._pick_days()
        self._pick_asset()
        texts = columns.mostly(lambda cell: not is_number(cell))
        self._pick("unit", columns.named(targets["unit"], texts) or columns.mostly(names_a_unit))
        texts, recognise = [each for each in texts if each in columns.free], recogniser(targets["of"])
        self._pick("of", columns.named(targets["of"], texts) + [c for c in texts if columns.share(c, recognise)])
        names_fuels = "of" in self._fields and Measure.FUEL in map(
            fold, columns.sample[self._fields["of"].column or ""]
        )
        for key in ("fuel", "gas", "route", "meter"):
            if key in targets and (key != "fuel" or names_fuels):
                self._pick(key, columns.named(targets[key], exactly=True))
        amounts = self._of_months(sheets) if columns.sheet.months else list(self._amounts())
        if amounts and all(amount.of for amount in amounts):
            self._fields.pop("of", None)
        doubted = [each for each in columns.mostly(is_number) if self._might_be_readings(each)]
        return Mapping(fields=self._fields, amounts=self._under_unit_column(amounts)[:20], doubted=doubted)

    def _might_be_readings(self, heading: str) -> bool:
        if _is_no_amount(heading) or self._measure_of(heading):
            return False
        fuels = (name for names in vocabulary.FUEL_LABELS.values() for name in names)
        if found := unit_in(heading):
            return any(QUANTITIES[each].fits(found) for each in self._kind.measures)
        return _says(heading, [*fuels, *vocabulary.MEASURE_HEADINGS["fuel"]])

    def _under_unit_column(self, amounts: list[Amount]) -> list[Amount]:
        """A row's own unit goes before its header's, where it is clear which value that is about."""
        column = self._fields.get("unit", Pick()).column
        if not (column and amounts and all(amount.unit for amount in amounts)):
            return amounts
        about = [each for each in amounts if each.of not in TRAVEL] or amounts
        if len(about) > 1 or not self._columns.share(column, names_a_unit):
            del self._fields["unit"]
            return amounts
        return [each.model_copy(update={"unit": None}) if each in about else each for each in amounts]

    def _pick(self, key: str, candidates: Sequence[str]) -> str | None:
        if column := self._columns.take(candidates):
            self._fields[key] = Pick(column=column)
        return column

    def _pick_days(self) -> None:
        columns, sheet = self._columns, self._columns.sheet
        if sheet.months:
            return self._pick_year()
        dated = [each for each in columns.mostly(_is_date) if not _says(each, vocabulary.NO_READING_DAY)]
        ends = [each for each in columns.named(self._targets["end"]) if each in dated or not columns.share(each, bool)]
        starts = [each for each in dated if each not in ends]
        named = columns.named(self._targets["date"], starts) or columns.named(self._targets["date"], exactly=True)
        named.sort(key=lambda each: not (ends and _says(each, vocabulary.STARTS)))
        if start := self._pick("date", named or starts or [each for each in ends if each in dated]):
            if start not in dated:  # such as the number of a month
                self._pick("year", columns.named(self._targets["year"], exactly=True))
            self._pick("end", [end for end in ends if end != start and self._is_end_of_bills(start, end)])
        elif place := next((key for key, name in self._names().items() if dates.date_in_name(name)), None):
            self._fields["date"] = Pick(column=place)
        return None

    def _names(self) -> dict[str, str]:
        return {SHEET_NAME: self._columns.sheet.name, FILE_NAME: self._columns.sheet.file.name}

    def _is_end_of_bills(self, start: str, end: str) -> bool:
        """A session that runs past midnight is still one event."""
        sample = self._columns.sample
        if not any(re.search(r"[1-9]\d?:\d\d|:[1-9]\d|:0[1-9]", cell) for cells in sample.values() for cell in cells):
            return True
        pairs = (map(dates.meanings_of, pair) for pair in zip(sample[start], sample[end], strict=True))
        lengths = [
            min(abs((last.last - first.first).days) for first in one.values() for last in other.values())
            for one, other in pairs
            if one and other
        ]
        return bool(lengths) and statistics.median(lengths) > 1

    def _pick_year(self) -> None:
        sheet = self._columns.sheet
        if any(map(dates.meanings_of, sheet.months)) or self._pick("year", self._columns.named(self._targets["year"])):
            return
        year = re.compile(r"(?<!\d)(?:19[7-9]|20\d)\d(?!\d)")
        titled = set(year.findall(" ".join(sheet.titles)))
        if place := next((key for key, name in self._names().items() if len(year.findall(name)) == 1), None):
            self._fields["year"] = Pick(column=place)
        elif len(titled) == 1:
            self._fields["year"] = Pick(value=titled.pop())

    def _pick_asset(self) -> None:
        columns, target = self._columns, self._targets["asset"]
        recognise, named = recogniser(target), columns.named(target)
        known = [each for each in named if columns.share(each, recognise)] or columns.mostly(
            lambda cell: recognise(cell) and not is_number(cell)
        )
        if self._pick("asset", known or named):
            return
        if recognise(columns.sheet.name):
            self._fields["asset"] = Pick(column=SHEET_NAME)
        elif len(target.options) == 2:  # one asset, and the whole project
            self._fields["asset"] = Pick(value=next(iter(target.options)))

    def _of_months(self, sheets: Sequence[Sheet]) -> list[Amount]:
        titled = {sheet: self._titled(sheet) for sheet in sheets if sheet.months}
        own, by_sheet = titled[self._columns.sheet], len({sheet.name for sheet in titled}) == len(titled)
        for key in ("of", "unit"):
            said = {sheet.name if by_sheet else sheet.file.name: getattr(each, key) for sheet, each in titled.items()}
            if len(set(said.values())) > 1 and key not in self._fields:
                labels = {name: value for name, value in said.items() if value}
                self._fields[key] = Pick(column=SHEET_NAME if by_sheet else FILE_NAME, labels=labels)
                own = own.model_copy(update={key: None})
        return [own]

    def _titled(self, sheet: Sheet) -> Amount:
        about = [*sheet.titles, sheet.name]
        of = None if "of" in self._fields else next(filter(None, map(self._measure_of, about)), None)
        return Amount(of=of, unit=next(filter(None, (self._unit_of(each, of) for each in about)), None))

    def _amounts(self) -> Iterator[Amount]:
        """None where two columns could be the same thing, such as the peak and the total. Then they are asked for."""
        numeric = [each for each in self._columns.mostly(is_number) if not _is_no_amount(each)]
        measures = {column: self._measure_of(column) for column in numeric}
        chosen = {of: column for column, of in reversed(measures.items()) if of}
        for travel in {Measure.DISTANCE.value, Measure.SERVICE.value} & chosen.keys():
            # Fuel cards work their distances out from odometers, faults and all.
            is_derived = any(_says(each, ["previous odometer"]) for each in self._columns.sample)
            chosen.pop(travel if is_derived and Measure.ODOMETER in chosen else Measure.ODOMETER, None)
        others = [column for column in numeric if not measures[column]]
        plain = [each for phrase in vocabulary.ANY_AMOUNT for each in others if _says(each, [phrase])]
        plain += [each for each in others if unit_in(each) or _says(each, vocabulary.MEASURE_HEADINGS["fuel"])]
        has_energy = bool(chosen.keys() - set(TRAVEL))
        found = [] if has_energy else plain or (others if len(numeric) == 1 else [])
        if len(set(found)) > 1 or any(list(measures.values()).count(of) > 1 for of in chosen):
            return
        for column in found[:1]:
            yield Amount(column=column, unit=self._unit_of(column, None))
        for of, column in reversed(chosen.items()):
            yield Amount(column=column, of=of, unit=self._unit_of(column, of))

    def _measure_of(self, heading: str) -> str | None:
        target, measures, found = self._targets["of"], self._kind.measures, unit_in(heading)
        fuels = [f"fuel.{each}" for each in self._kind.read_fuels]
        named = [fuel for fuel in fuels if _says(heading, target.aliases[fuel])]
        named += [each.value for each in measures if _says(heading, vocabulary.MEASURE_HEADINGS[each])]
        if found:
            named.sort(key=lambda of: of != Measure.ODOMETER)
            fitting = [each.value for each in measures if QUANTITIES[each].fits(found)]
            likely = [Measure.DISTANCE, Measure.SERVICE]
            if _names_nothing_else(heading):  # litres may be of water, and kWh of the sun
                likely.append(Measure.ELECTRICITY if found.name.endswith("Wh") else Measure.FUEL)
            by_column = "of" in self._fields and found.dimension == ENERGY
            named += [each for each in fitting if each in likely and not by_column]
            named = [of for of in named if of.partition(".")[0] in fitting]
        if named[:1] != [Measure.FUEL]:
            return next(iter(named), None)
        return fuels[0] if len(fuels) == 1 and "of" not in self._fields else None

    @staticmethod
    def _unit_of(heading: str, of: str | None) -> str | None:
        found = unit_in(heading)
        return found.name if found and (not of or QUANTITIES[Measure(of.partition(".")[0])].fits(found)) else None


def _names_nothing_else(heading: str) -> bool:
    """Than an amount and its unit."""
    general = {*vocabulary.ANY_AMOUNT, *vocabulary.GENERAL_WORDS}
    words = _words(outside_brackets(heading).lower()).split()
    return all(word in general or is_number(word) or names_a_unit(word) for word in words)


def _is_no_amount(heading: str) -> bool:
    is_ratio = re.search(r"\S/\S", heading) and any(map(unit_in, heading.strip(")]").replace("(", " ").split("/")))
    return bool(is_ratio or re.search("[%$€£#]", heading) or _says(heading, vocabulary.NO_AMOUNT))
