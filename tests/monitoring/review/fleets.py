"""A small fleet with enough readings to sample."""

from tests.reviewing import two_years

LNG = {"measure": "fuel", "fuel": "lng"}


def monthly_buses():
    """Two buses in 2013, each with 5,000 km on its odometer and 1.5 t of LNG in each month."""
    document = two_years()
    del document["periods"][1]
    document["readings"] = []
    for bus in ("B1", "B2"):
        days = [f"2013-{month:02}-28" for month in range(1, 12)] + ["2013-12-31"]
        document["readings"] += [{"asset": bus, "date": day, "quantity": "1.5 t", **LNG} for day in days]
        document["readings"] += [
            {"asset": bus, "measure": "odometer", "date": day, "quantity": f"{100_000 + 5000 * month} km"}
            for month, day in enumerate(["2012-12-31", *days])
        ]
    return document
