"""Sets of readings that one finding is about, such as those of meter D2 in a quarter, or those that are missing."""

from dataclasses import dataclass, fields, replace
from datetime import date
from urllib.parse import parse_qs, urlencode

from methodologies.common.days import Span
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.totals import Stream, describe, product_key
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import sentence_case, write_some

PRESENT, MISSING = "readings", "missing"  # the kinds of review target that name a set
MOST_ASSETS = 100  # that a set can list


@dataclass(frozen=True)
class ReadingSet:
    """The readings that have a day between `start` and `end` and match the other fields. An empty field matches any.

    With `is_missing`, it stands for what should have been read on those days and was not, in `unit`.
    """

    start: date
    end: date
    measure: str = ""
    assets: tuple[str, ...] = ()
    fuel: str = ""
    gas: str = ""
    product: str = ""
    meter: str = ""
    unit: str = ""
    is_missing: bool = False
    removed: str = ""  # the number of a reading that differed from its evidence, and that the developer then removed

    @classmethod
    def parse(cls, key: str) -> "ReadingSet | None":
        """Return the set that a target's key names, or None if it names none."""
        kind, _, query = key.partition(":")
        if kind not in (PRESENT, MISSING):
            return None
        values = parse_qs(query)
        if any("\0" in text for texts in values.values() for text in texts):
            return None
        try:
            start, end = (date.fromisoformat(values[name][0]) for name in ("start", "end"))
        except (KeyError, ValueError):
            return None
        texts = {name: values[name][0] for name in _TEXTS if name in values}
        if values.keys() - {"start", "end", "asset", *texts} or texts.get("measure", "") not in ("", *Measure):
            return None
        assets = tuple(sorted(set(values.get("asset", ()))))
        return cls(start, end, assets=assets, is_missing=kind == MISSING, **texts)

    @classmethod
    def of_stream(cls, stream: Stream, days: Span) -> "ReadingSet":
        """Return the set of a stream's readings on those days, in any unit."""
        names = ("measure", "fuel", "gas", "product", "meter")
        texts = {name: getattr(stream, name) for name in names}
        return cls(days.first, days.last, assets=(stream.asset,) if stream.asset else (), **texts)

    @property
    def key(self) -> str:
        """Return the set's key as a review target, such as "readings:meter=D2&start=2022-01-01&end=2022-03-31"."""
        pairs = [(name, getattr(self, name)) for name in _TEXTS if getattr(self, name)]
        pairs += [("asset", asset) for asset in sorted(set(self.assets))]
        return (
            f"{MISSING if self.is_missing else PRESENT}:{urlencode([*pairs, ('start', self.start), ('end', self.end)])}"
        )

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def stream(self) -> Stream:
        """Return the stream to which missing readings would belong."""
        asset = self.assets[0] if self.assets else ""
        return Stream(asset, self.measure, self.fuel, self.gas, self.meter, "", self.unit, self.product)

    def as_missing(self, quantity: str | None) -> "ReadingSet":
        """Return the set as one of missing readings, in the unit of `quantity` if their amount is known.

        Raise a `ValueError` that says why, if the quantity does not fit the measure.
        """
        if not self.measure:
            return replace(self, is_missing=True)
        measured = QUANTITIES[Measure(self.measure)]
        return replace(self, is_missing=True, unit=measured.read(quantity or measured.example).unit.name)

    def renamed(self, renaming: Renaming) -> "ReadingSet":
        """Return the same readings' set with the ids of its assets, fuel and meter translated."""
        assets = tuple(sorted({renaming.assets.get(asset, asset) for asset in self.assets}))
        return replace(
            self, assets=assets, fuel=renaming.of("fuels", self.fuel), meter=renaming.of("meters", self.meter)
        )

    def has(self, stream: Stream) -> bool:
        """Return whether readings of the stream belong to the set, if they are of its days."""
        if (self.assets or self.is_missing) and stream.asset not in (self.assets or ("",)):
            return False
        wanted = (self.measure, self.fuel, self.gas, self.meter, product_key(self.product))
        actual = (stream.measure, stream.fuel, stream.gas, stream.meter, stream.product_key)
        return all(one in ("", other) for one, other in zip(wanted, actual, strict=True))

    def covers(self, stream: Stream, days: Span) -> bool:
        """Return whether a reading of that stream and those days belongs to the set."""
        return bool(days & self.span) and self.has(stream)

    def __str__(self) -> str:
        what = f"of {describe(self.stream)}" if self.measure else f"on {with_noun('meter', self.meter)}"
        whose = f" for {write_some(self.assets)}" if self.assets else ""
        if self.removed:
            return f"Removed reading {what}{whose}, {self.span}"
        return sentence_case(f"{'missing ' if self.is_missing else ''}readings {what}{whose}, {self.span}")


_TEXTS = tuple(field.name for field in fields(ReadingSet) if field.type is str)
