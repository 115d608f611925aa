"""The implementation of `EarlierReadings` that looks up a project's stored readings in the database."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from methodologies.common.inputs.readings import ELECTRIC, Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.units import ENERGY, GAS_VOLUME, unit
from monitoring.imports.kinds import ImportKind
from monitoring.imports.reader.history import EarlierReadings
from monitoring.models import Reading
from monitoring.readings.totals import StoredReadings
from monitoring.values.as_read import AsRead
from projects.models import Project

_REGISTERS_OF_A_STREAM = 20


class StoredHistory(EarlierReadings):
    def __init__(self, kind: ImportKind, project: Project) -> None:
        self._kind, self._project = kind, project

    @cached_property
    def _keys(self) -> dict[Stream, int]:
        return {stream: pk for pk, stream in self._project.streams.parts().items()}

    @cached_property
    def _on_routes(self) -> defaultdict[Stream, list[int]]:
        """Return the keys of the streams that name a route, by the stream that is the same but for that."""
        keys = defaultdict(list)
        for stream, pk in self._keys.items():
            if stream.route:
                keys[stream._replace(route="")].append(pk)
        return keys

    def _periods_before(self, stream: Stream, day: date) -> QuerySet[Reading]:
        # A route that only repeats the vehicle's own is not stored.
        keys = [self._keys[form] for form in (stream, stream._replace(route="")) if form in self._keys]
        if not stream.route and stream.measure == Measure.FUEL:  # the reader keeps fuel of all routes in one stream
            keys += self._on_routes[stream]
        periods = Reading.objects.filter(stream__in=keys, superseded_in=None, is_interval=True)
        return periods.filter(end__lt=day).order_by("-end")

    def last_register(self, stream: Stream, serial: str, before: date) -> tuple[date, Decimal] | None:
        periods = self._periods_before(stream, before).values_list("end", "as_read")
        for day, text in periods[: _REGISTERS_OF_A_STREAM if serial else 1]:
            whole = AsRead.model_validate_json(text or "{}")
            for as_read in whole.registers or [whole]:
                if as_read.before and as_read.value and (as_read.serial or "") == serial:
                    return day, Decimal(as_read.value)
        return None

    def last_day(self, stream: Stream, before: date) -> date | None:
        return self._periods_before(stream, before).values_list("end", flat=True).first()

    def daily_use(self, stream: Stream) -> float | None:
        if not stream.unit or not any(stored[:3] == stream[:3] for stored in self._keys):
            return None
        wanted, amount, days = unit(stream.unit), 0.0, 0
        alike = {"asset": stream.asset, "measure": stream.measure, "fuel": stream.fuel}
        for total in StoredReadings(self._project, self._project.revision, **alike).totals():
            is_alike = total.stream.product_key == stream.product_key
            if is_alike and total.is_bill and unit(total.stream.unit).dimension == wanted.dimension:
                amount += float(total.amount) * float(unit(total.stream.unit).factor_to(wanted))
                days += total.span.days
        return amount / days if days else None

    def is_metered(self, stream: Stream) -> bool:
        if self._kind.has_vehicles or stream.measure not in (*ELECTRIC, Measure.OUTPUT, Measure.FUEL):
            return False
        if stream.measure != Measure.FUEL or (stream.unit and unit(stream.unit).dimension in (ENERGY, GAS_VOLUME)):
            return True
        fuels = self._kind.definition.entries["fuels"].values()
        return any(
            fuel["id"] == stream.fuel and fuel["type"] == "natural_gas" and not fuel.get("lng") for fuel in fuels
        )
