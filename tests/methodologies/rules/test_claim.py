"""From reductions to the claim: the limit, the deficit and the rounding."""

import pytest

from tests.methodologies.rules.builders import (
    GRID,
    billed,
    building,
    burnt,
    codes,
    heated,
    leaked,
    made,
    near,
    periods_of,
    plant,
    shop,
    wood,
)


def earning(reductions, periods=None, **keys):
    """A kiln that reduces by the given tonnes in each span: a baseline of 95,000 t, and leakage for the rest."""
    return plant(
        output=[made("10000 t", days) for days in reductions],
        fuel=[burnt("0 TJ", "2021..2030")],
        more=[leaked(f"{95000 - tonnes} t", days) for days, tonnes in reductions.items()],
        periods=periods or list(reductions),
        **keys,
    )


def claims(file):
    return [period["claimable"] for period in periods_of(file)]


def warned(file, code):
    return [code in codes(period, "warning") for period in periods_of(file)]


H1, H2 = "2021-01..2021-06", "2021-07..2021"


@pytest.mark.parametrize(
    ("reductions", "expected", "exceeded"),
    [
        ({"2021": 60000}, [60000], [False]),
        ({"2021": 60000.5}, [60000], [True]),
        ({H1: 50000, H2: 50000}, [50000, 10000], [False, True]),
        ({H1: 70000, H2: 5, "2022": 5}, [60000, 0, 5], [True, True, False]),
        ({H1: 100.5, H2: 70000}, [100, 59899], [False, True]),
        ({H1: -1000, H2: 70000}, [0, 59000], [False, True]),
        (
            {"2021-01": 60000, "2021-02": -500, "2021-03": 500, "2021-04..2021": 0, "2022": 600},
            [60000, 0, 0, 0, 100],
            [False, False, True, False, False],
        ),
    ],
)
def test_limit_of_a_calendar_year(reductions, expected, exceeded):
    file = earning(reductions)
    assert claims(file) == expected
    assert warned(file, "limit.exceeded") == exceeded
    assert [period["reductions"] for period in periods_of(file)] == near(list(reductions.values()))


@pytest.mark.parametrize(
    ("start", "days", "expected"),
    [
        ("2021-10-20", "2021-10-20..2021", 12000),  # 73 of 365 days
        ("2024-07-02", "2024-07-02..2024", 30000),  # 183 of 366 days
        ("2021-03-15", "2028..2028-03-14", 12131),  # 74 of 366 days
    ],
)
def test_limit_shrinks_at_the_ends_of_the_crediting_period(start, days, expected):
    assert claims(earning({days: 70000}, crediting_period={"start": start, "years": 7})) == [expected]


@pytest.mark.parametrize(
    ("reductions", "periods", "by_year", "deficits"),
    [
        ({"2021": -100, "2022": 30, "2023": 100, "2024": 9}, None, [[0], [0], [30], [9]], [True, True, True, False]),
        ({"2021": 30, "2022": 100, "2023": -50}, ["2021..2023"], [[0, 80, 0]], [True]),
        ({"2021": 100, "2022": -50}, None, [[100], [0]], [False, True]),
        ({"2021": 10, "2022": -50, "2023": 100}, ["2021..2022", "2023"], [[0, 0], [60]], [True, True]),
        ({"2021": -0.5, "2022": 10.25}, None, [[0], [9]], [True, True]),
        ({"2021": 10.75, "2022": 10.75}, ["2021..2022"], [[10, 10]], [False]),
        ({"2021": 0}, None, [[0]], [False]),
    ],
)
def test_deficit_and_rounding(reductions, periods, by_year, deficits):
    file = earning(reductions, periods)
    assert [[year["claimable"] for year in period["years"]] for period in periods_of(file)] == by_year
    assert claims(file) == [sum(years) for years in by_year]
    assert warned(file, "claim.deficit") == deficits


@pytest.mark.parametrize("factor", [0.1, 0.3, 0.7, 1.1])
def test_noise_costs_no_tonne(factor):
    file = shop([billed("9000 MWh", "2018..2020")], [billed("2000 MWh")], grids=[GRID | {"factor": f"{factor} t/MWh"}])
    assert claims(file) == [round(1000 * factor)]


def test_periods_after_a_blocked_one_wait():
    file = earning({"2021": 1, "2022": 2, "2023": 3, "2024": 4})
    file["readings"].append(burnt("1 TJ", "2022-05"))
    periods = periods_of(file)
    assert [period["status"] for period in periods] == ["complete", "blocked", "waiting", "waiting"]
    assert [period["reductions"] for period in periods] == [near(1), None, near(3), near(4)]
    assert claims(file) == [1, None, None, None]
    assert periods[2]["years"][0]["claimable"] is None


@pytest.mark.parametrize(
    ("file", "expected", "exceeded"),
    [
        (shop([billed("600 GWh", "2018..2020")], [billed("140 GWh")]), 30000, False),
        (shop([billed("600 GWh", "2018..2020")], [billed("120 GWh")]), 40000 * 60 / 80, True),
        # Losses raise the tonnes and leave the savings at 60 GWh; no limit in tonnes applies.
        (
            shop(
                [billed("600 GWh", "2018..2020")],
                [billed("140 GWh")],
                grids=[GRID | {"factor": "1 t/MWh", "losses": 0.2}],
            ),
            75000,
            False,
        ),
        # 60 GWh of gas count as 20, and are 216 TJ.
        (
            shop(
                [billed("600 GWh", "2018..2020"), heated("600 GWh", "2018..2020")],
                [billed("140 GWh"), heated("140 GWh")],
            ),
            (30000 + 216 * 56) * 60 / 80,
            True,
        ),
        # 86,400 t of wood are 360 GWh, which count as 120 whatever share is renewable.
        (
            shop(
                [wood("600000 t", "2018..2020")],
                [wood("113600 t")],
                buildings=[building(uses=["biomass"])],
                biomass={"fnrb": 0.5},
            ),
            (86400 - 0.05 * 200000) * 0.5 * 0.015 * 81.6 * 60 / 120,
            True,
        ),
    ],
)
def test_limit_on_energy_savings(file, expected, exceeded):
    assert claims(file) == [int(expected)]
    assert warned(file, "limit.exceeded") == [exceeded]


@pytest.mark.parametrize(("first", "second", "expected"), [(131, 134, [25000, 5000]), (191, 114, [0, 25000])])
def test_energy_limit_is_shared_by_periods(first, second, expected):
    # The baseline is 1 GWh a day; the first half year saves 50 or -10 GWh, and the second 50 or 70.
    history = [billed("1095 GWh", "2021..2023")]
    use = [billed(f"{first} GWh", "2025-01..2025-06"), billed(f"{second} GWh", "2025-07..2025")]
    periods = ["2025-01..2025-06", "2025-07..2025"]
    keys = {"crediting_period": {"start": "2025-01-01", "years": 7}, "buildings": [building(completed="2024-01-01")]}
    assert claims(shop(history, use, start="2024-01-01", periods=periods, **keys)) == expected
