"""Formulas for the sum of some streams' readings on some days, as read, in any unit that they can be converted to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

import polars as pl

from methodologies.common.checks import Checks
from methodologies.common.days import Span, joined
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.ledger import Ledger
from methodologies.common.readings.totals import ListedReadings, Stream
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.trace.document import Trace, write_trace
from methodologies.trace.figures import Counted, Place
from methodologies.trace.formulas import Formula
from methodologies.trace.spreadsheet import write_formula
from methodologies.trace.units import ENERGY, unit
from methodologies.trace.wording import write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.expressions import ONE, SUM, ZERO, Expression, number
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.pieces import Piece, merged
from monitoring.reports.workbook.readings import ReadingsSheet
from monitoring.reports.workbook.workings import WorkingsSheet

NET_ENERGY = "net GJ"  # stands for a unit. A fuel that is billed in gross GJ has fewer of these.
_BIOMASS_CALORIFIC_VALUE = constant("biomass_calorific_value")


class NoFactorError(Exception):
    """The project lacks the density or the calorific value that would convert a fuel to another unit."""


class StreamsByAsset:
    """The streams that have readings, other than excluded ones."""

    def __init__(self, dossier: Dossier) -> None:
        keys = set(dossier.listing.readings.filter(pl.col("excluded").is_null())["stream"].unique())
        profile = dossier.methodology.profile
        self._activity = profile.activity if profile and profile.activity else ""
        self.all = [stream for key, stream in dossier.listing.streams.items() if key in keys]
        self._streams: defaultdict[tuple[str, str], list[Stream]] = defaultdict(list)
        for stream in self.all:
            self._streams[stream.asset, stream.measure].append(stream)

    def of(self, asset: str, measure: str) -> list[Stream]:
        return self._streams.get((asset, measure), [])

    def activity(self, asset: str) -> list[Stream]:
        """Return the streams of an asset's activity: its odometers if it has any, and else those of the profile."""
        return self.of(asset, Measure.ODOMETER) or self.of(asset, self._activity)

    def driver_logs(self, asset: str) -> list[Stream]:
        """Return the streams of the activity's measure that only check the asset's odometer."""
        return self.of(asset, self._activity) if self.of(asset, Measure.ODOMETER) else []


class Amounts:
    """A source of such formulas. `factor(fuel, given, wanted, year)` converts an amount of a fuel between units."""

    def __init__(
        self,
        dossier: Dossier,
        parameters: ParametersSheet,
        readings: ReadingsSheet,
        calculation: CalculationSheet,
        workings: WorkingsSheet,
    ) -> None:
        self._dossier, self._parameters, self._calculation = dossier, parameters, calculation
        self.readings, self.workings = readings, workings
        self.factor = cache(self._factor)

    def terms(self, streams: Iterable[Stream], spans: Sequence[Span], unit_name: str) -> list[Expression]:
        """Return the terms of the streams' sum in the spans, or none if they have no reading there.

        Raise `NoFactorError` if a reading cannot be converted to the unit.
        """
        by_factor: defaultdict[Expression, list[Piece]] = defaultdict(list)
        for stream in streams:
            if stream.unit == unit_name:
                for span in spans:
                    by_factor[ONE] += self.readings.pieces(stream, span)
                continue
            for days in (year for span in spans for year in span.years()):  # a calorific value holds for one year
                if pieces := self.readings.pieces(stream, days):
                    by_factor[self._factor_for(stream, pieces, unit_name, days.first.year)] += pieces
        return [piece.expression * factor for factor, pieces in by_factor.items() for piece in merged(pieces)]

    def counted_terms(self, streams: Iterable[Stream], spans: Sequence[Span], unit_name: str) -> list[Expression]:
        """Return the same as `terms`, but for only those days of each stream that the calculation uses."""
        terms = []
        for stream in streams:
            days = joined(
                both for used in self.readings.counted_days(stream) for span in spans if (both := used & span)
            )
            terms += self.terms([stream], days, unit_name)
        return terms

    def has_others(self, streams: Iterable[Stream], spans: Sequence[Span]) -> bool:
        """Return whether the streams have readings on days of the spans that the calculation does not use."""
        return any(
            self.readings.pieces(stream, days)
            for stream in streams
            for span in spans
            for days in span.without(self.readings.counted_days(stream))
        )

    def _factor_for(self, stream: Stream, pieces: Sequence[Piece], unit_name: str, year: int) -> Expression:
        try:
            return self.factor(stream.fuel, stream.unit, unit_name, year)
        except NoFactorError:
            if any(piece.amount for piece in pieces):
                raise
            return ZERO  # the calculation, too, needs no factor for a fuel that was not used

    def total(self, label: str, streams: Iterable[Stream], spans: Sequence[Span], unit_name: str) -> Expression:
        return self.workings.total(label, self.terms(streams, spans, unit_name), unit_name)

    def _factor(self, fuel: str, given: str, wanted: str, year: int) -> Expression:
        """Return the factor between two units. Those of different dimensions are converted through the net energy."""
        if wanted == NET_ENERGY:
            return self._gigajoules_in(fuel, given, year)
        if unit(given).dimension == unit(wanted).dimension:
            return self._parameters.unit_factor(unit(given), unit(wanted))
        return self._gigajoules_in(fuel, given, year) / self._gigajoules_in(fuel, wanted, year)

    def _gigajoules_in(self, fuel: str, unit_name: str, year: int) -> Expression:
        """Return the net GJ in one unit of a fuel. If `fuel` is empty, a mass is taken to be biomass."""
        unit_factor = self._parameters.unit_factor
        if not fuel and unit(unit_name).dimension == ENERGY:
            return unit_factor(unit(unit_name), unit("GJ"))
        one = f"1 {write_unit(unit_name)} of {fuel or 'biomass'}"
        dossier, here = self._dossier, Place().at("workbook", title=one)
        if fuel:
            place = Place().at("period", dossier.period["number"]).at("year", year, str(year))
            days, policy = dossier.span & Span.year(year), dossier.methodology.fuel_policy
            values = Year(dossier.project, Ledger(ListedReadings([])), Checks(), days, place, policy, {}).fuel(fuel)
            figure = values.energy(here, here.figure("one", "X", "One", 1.0, unit(unit_name), Counted("")))
            factor = ONE
        else:
            figure, factor = _BIOMASS_CALORIFIC_VALUE, unit_factor(unit(unit_name), unit("t"))
        if not figure.known:
            raise NoFactorError
        energy = factor * self._written_out(Trace(write_trace([figure])), figure.key)
        energy *= unit_factor(figure.unit.numerator, unit("GJ"))
        return self.workings.line(f"Net energy in {one}, {year}", energy, "GJ")

    def _written_out(self, trace: Trace, key: str) -> Expression:
        """Return a figure's formula, down to the figures that the workbook has a cell for."""
        figure = trace[key]
        if key in self._calculation:
            return self._calculation.expression(key)
        if figure["kind"] != "calculated":
            label = " · ".join(filter(None, (figure["label"], figure["subject"])))
            is_one = figure["kind"] == "counted"
            return ONE if is_one else self.workings.line(label, number(figure["value"]), figure["unit"])
        formula, keys = trace.resolved(key)

        def refer(part: Formula) -> str | None:
            match part:
                case ("operand", position):
                    operand = self._written_out(trace, keys[position])
                    if operand.precedence != SUM:
                        return operand.text
                    step = trace[keys[position]]
                    label = " · ".join(filter(None, (step["label"], step["subject"])))
                    return self.workings.line(label, operand, step["unit"]).text
            return None

        return Expression(write_formula(formula, refer), figure["value"], SUM)
