"""The plausible ranges and tolerances in ranges.toml. The data review warns about values outside them."""

import tomllib
from dataclasses import dataclass, replace
from importlib.resources import files

from methodologies.trace.arithmetic import exceeds
from methodologies.trace.wording import write_number, write_quantity

_ENTRIES = tomllib.loads(files(__package__).joinpath("ranges.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Range:
    """The range of values that a quantity has in practice, with the reason for its bounds."""

    label: str
    reason: str
    low: float
    usual: float
    high: float
    unit: str = ""

    def __contains__(self, value: float) -> bool:
        """Return whether `value` is in the range. NaN counts as inside, so that an unknown value causes no warning."""
        return not (exceeds(self.low, value) or exceeds(value, self.high))

    def times(self, share: "Range") -> "Range":
        """Return the range of this quantity multiplied by a share that has a range of its own."""
        return replace(self, low=self.low * share.low, usual=self.usual * share.usual, high=self.high * share.high)

    def __str__(self) -> str:
        return f"{write_number(self.low, 3)} to {write_quantity(self.high, self.unit, 3)}"


@dataclass(frozen=True)
class Tolerances:
    """The shares by which ordinary data may differ from what is expected. ranges.toml explains each of them."""

    label: str
    month: float
    season: float
    slack: float
    fleet: float = 0
    peers: float = 0
    parts: float = 0
    year: float = 0


def usual_range(name: str) -> Range:
    """Return a range from ranges.toml. Assign it to a module global, or the reference page will not list it."""
    return Range(**_ENTRIES["ranges"][name])


def tolerances(name: str) -> Tolerances:
    return Tolerances(**_ENTRIES["tolerances"][name])


def threshold(name: str) -> float:
    return float(_ENTRIES["thresholds"][name])
