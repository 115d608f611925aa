"""Guessing what a column of values measures, from its heading and unit, the sheet's titles and the project's fuels."""

from collections.abc import Sequence

from methodologies.common.inputs.readings import QUANTITIES, TRAVEL, Measure
from methodologies.trace.units import Unit, meant_by
from monitoring.imports import vocabulary
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.fuels import FUEL_WORDS, names_fuel
from monitoring.imports.reader import dates, terms
from monitoring.imports.reader.numbers import is_number
from monitoring.imports.reader.units import names_a_unit, outside_brackets, scale_in
from monitoring.imports.reader.words import says, words_of

GENERAL = {
    word
    for phrase in (
        *vocabulary.ANY_AMOUNT,
        *vocabulary.GENERAL_WORDS,
        *vocabulary.EARLIER_READING,
        *vocabulary.LATER_READING,
        *terms.REGISTER,
    )
    for word in words_of(phrase)
}


def fits(of: str, unit: Unit | None) -> bool:
    return unit is None or QUANTITIES[Measure(of.partition(".")[0])].fits(unit)


def names_a_fuel(text: str) -> bool:
    return says(text, (*FUEL_WORDS, *vocabulary.MEASURE_HEADINGS["fuel"], "heat", "heating", "steam", "oil", "coal"))


def is_general(heading: str, besides: Sequence[str] = ()) -> bool:
    """Return whether a heading is generic, like "Monthly usage (kWh)". Phrases in `besides` count as generic too."""
    allowed = GENERAL | {word for phrase in besides for word in words_of(phrase)}
    words = words_of(outside_brackets(scale_in(heading)[1]))
    return all(
        word in allowed or is_number(word) or names_a_unit(word) or meant_by(word) or dates.month_named(word)
        for word in words
    )


class Measures:
    """A guesser of what columns measure. `by_row` says that the sheet has a column naming each row's measure."""

    def __init__(self, kind: ImportKind, *, by_row: bool) -> None:
        self._kind, self._by_row = kind, by_row
        self._fuels = [f"fuel.{fuel}" for fuel in kind.read_fuels]

    def _words_for(self, of: str) -> Sequence[str]:
        return self._kind.targets["of"].aliases[of] if of in self._fuels else vocabulary.MEASURE_HEADINGS[of]

    def _names(self, text: str, of: str) -> bool:
        if of == Measure.FUEL and says(text, FUEL_WORDS):  # "Fuel oil" is not just any fuel
            return False
        return (names_fuel if of in self._fuels else says)(text, self._words_for(of))

    def is_generation(self, text: str) -> bool:
        """Return whether a text names electricity that is made on the site without fuel, and the project reads that."""
        if not self._kind.reads_generation or names_a_fuel(text) or says(text, vocabulary.NEVER_USE):
            return False
        return says(text, vocabulary.MEASURE_HEADINGS[Measure.GENERATION])

    def product_in(self, heading: str) -> str | None:
        """Return the project's product that a heading names, the longest name if there are several."""
        return max((name for name in self._kind.products if says(heading, [name])), key=len, default=None)

    def named_in(self, text: str, unit: Unit | None) -> list[str]:
        """Return the measures and fuels that a text names and that the unit fits, the likeliest first."""
        options = [*self._fuels, *(measure.value for measure in self._kind.measures)]
        named = [of for of in options if self._names(text, of) and fits(of, unit)]
        if not named and self.product_in(text) and fits(Measure.OUTPUT, unit):
            return [Measure.OUTPUT.value]
        is_generation = self.is_generation(text)  # "Solar electricity" is not what the grid supplied
        named = [of for of in named if of != (Measure.ELECTRICITY if is_generation else Measure.GENERATION)]
        if any(of in self._fuels for of in named) or (Measure.FUEL in named and len(self._fuels) != 1):
            named = [of for of in named if of != Measure.FUEL]
        named = [self._fuels[0] if of == Measure.FUEL else of for of in named]
        return sorted(named, key=lambda of: of != Measure.ODOMETER)

    def of(self, heading: str, unit: Unit | None, titles: Sequence[str], hints: Sequence[str]) -> str | None:
        """Return what a column measures, or None if each row names its measure or the user must be asked.

        For a generic heading such as "Usage", the sheet's `titles` decide, and failing that the unit. `hints`, such as
        the file's name and other columns' cells, can veto a guess from the unit: kWh in "gas.csv" may be gas.
        """
        named = self.named_in(heading, unit)
        is_any_fuel = says(heading, vocabulary.MEASURE_HEADINGS["fuel"]) and not says(heading, FUEL_WORDS)
        if named and not (self._by_row and is_any_fuel and named[0] in self._fuels):
            return named[0]
        travel = [measure.value for measure in (Measure.DISTANCE, Measure.SERVICE) if measure in self._kind.measures]
        if not is_general(heading):  # litres may be of water, and kWh of the sun
            is_charge = unit and unit.name.endswith("Wh") and self._kind.has_vehicles and not names_a_fuel(heading)
            likely = [*travel, *([Measure.ELECTRICITY.value] if is_charge and not self._by_row else [])]
            return next((of for of in likely if unit and of in self._kind.measures and fits(of, unit)), None)
        titled = self._titled(unit, titles)
        if titled and (titled in TRAVEL or not self._by_row):
            return titled
        if unit and travel and fits(travel[0], unit):
            return travel[0]
        return None if self._by_row or not unit else self._by_unit(unit, [*titles, *hints])

    def _titled(self, unit: Unit | None, titles: Sequence[str]) -> str | None:
        """Return the measure that `titles` name, or None if they name none or several.

        A fuel's name among other words is not trusted for kWh, since "British Gas" may head an electricity bill.
        """
        named = {measures[0]: title for title in titles if (measures := self.named_in(title, unit))}
        if len(named) != 1:
            return None
        [(of, title)] = named.items()
        others = {other for other in self.named_in(title, unit) if other not in TRAVEL} - {of}
        is_in_doubt = (
            of in self._fuels and unit and unit.name.endswith("Wh") and not is_general(title, self._words_for(of))
        )
        return None if is_in_doubt or (others and of not in TRAVEL) else of

    def _by_unit(self, unit: Unit, hints: Sequence[str]) -> str | None:
        if not unit.name.endswith("Wh"):
            is_sure = len(self._fuels) == 1 and not any(says(hint, vocabulary.NO_FUEL) for hint in hints)
            return self._fuels[0] if is_sure and fits(Measure.FUEL, unit) else None
        if Measure.ELECTRICITY not in self._kind.measures or any(map(self.is_generation, hints)):
            return None
        is_billed_so = any(name.endswith("Wh") for name in self._kind.fuel_units)
        is_named = any(says(hint, vocabulary.MEASURE_HEADINGS[Measure.ELECTRICITY]) for hint in hints)
        is_hinted = any(names_a_fuel(hint) or says(hint, vocabulary.OF_A_GAS_BILL) for hint in hints)
        may_be_fuel = is_hinted or (is_billed_so and not is_named)
        return None if may_be_fuel and not self._kind.has_vehicles else Measure.ELECTRICITY.value
