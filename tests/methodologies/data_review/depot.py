"""A made-up depot in round numbers: six buses in 2021, each with 5,000 km and about 1,800 kg of LNG a month."""

from tests.methodologies.rules import builders as b

BUSES = [f"B{number}" for number in range(1, 7)]
MONTHS = [f"2021-{month:02}" for month in range(1, 13)]
KG = dict(zip(MONTHS, [1800, 1800, 1800, 1780, 1820, 1800, 1800, 1760, 1840, 1800, 1800, 1800], strict=True))


def depot(lost=(), in_miles=(), bills=False):
    """`lost` has the pairs of bus and month whose LNG is left out. LNG is dated at a month's end, or else billed."""
    distance, fuel = [], []
    for at, bus in enumerate(BUSES):
        for position, month in enumerate(MONTHS):
            times = 1 + (at + position) % 3 / 50 * (bus != "B1")  # so that no two buses have the same readings
            distance.append(b.driven(f"{5000 * times + at:g} {'mi' if bus in in_miles else 'km'}", month, bus))
            if (bus, month) not in lost:
                fuel.append(b.filled(f"{KG[month] * times + at:g} kg", month if bills else b.span(month)["end"], bus))
    route = b.route(sfc={"identified": {"operational": "0.4 kg/km", "data_year": 2021, "months": 12}})
    return b.bus_line(distance, fuel, routes=[route], buses=[b.bus(id=bus, identifier=f"Plate {bus}") for bus in BUSES])


def heated_shop(lost=(), unit="GJ"):
    """A shop whose gas follows the seasons, with three years of history. `unit` is that of 2021."""
    seasons = [100, 90, 60, 40, 20, 10, 10, 10, 20, 40, 60, 90]
    gas = [
        b.heated(f"{use * times:g} {unit if year == 2021 else 'GJ'}", f"{year}-{month:02}")
        for year, times in ((2018, 10), (2019, 10.2), (2020, 9.8), (2021, 7))
        for month, use in enumerate(seasons, start=1)
        if f"{year}-{month:02}" not in lost
    ]
    return b.shop(more=gas, buildings=[b.building(uses=["electricity", "gas"])])


def reading_of(file, bus, measure, month):
    own = (each for each in file["readings"] if (each["asset"], each["measure"]) == (bus, measure))
    return next(each for each in own if each.get("date", each.get("start")).startswith(month))
