"""The sharing out of a bus's readings among routes: each counts on the route that it names, or else the bus's own."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from methodologies.common.days import Span
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.year import Year
from methodologies.lng_buses.inputs import BusProject
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import write_day


@dataclass(frozen=True)
class Portion:
    """Those readings of a log that count on one route, and the days on which they do."""

    route: str
    log: ReadingLog
    days: Span
    year: Year[BusProject]  # reads them into a place in the trace that no other portion has


def portions_of(year: Year[BusProject], log: ReadingLog, own_routes: Mapping[Span, str]) -> Iterator[Portion]:
    """Yield the log's portions, given the bus's own route for each piece of its window, as `Bus.own_routes` has it.

    An interval that spans a route change is shared between the two routes by its days.
    """
    window = Span(min(own_routes).first, max(own_routes).last)
    if len(own_routes) == 1:
        for route, on_route in log.by(lambda stream: stream.route or own_routes[window]).items():
            yield Portion(route, on_route, window, year)
        return
    for named_route, on_route in log.by(lambda stream: stream.route).items():
        if named_route:
            yield Portion(named_route, on_route, window, year)
            continue
        for days, route in own_routes.items():
            place = year.place.at("from", days.first, f"On {with_noun('route', route)} from {write_day(days.first)}")
            yield Portion(route, on_route, days, replace(year, place=place))
