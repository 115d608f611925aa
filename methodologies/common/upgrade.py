"""The types that describe how to copy a project to a newer methodology version, such as AMS-III.C 12 to 16."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.what_if import Substitution


@dataclass(frozen=True)
class NewInputs:
    """The extra inputs that the user is asked for on one record when upgrading, as dotted paths into the record."""

    section: str
    id: str
    required: Sequence[str]
    optional: Sequence[str] = ()


@dataclass(frozen=True)
class Draft:
    """A project file converted to the newer version's format, before the user has supplied the inputs in `asked`."""

    document: Json
    asked: Sequence[NewInputs]
    notes: Sequence[str]  # sentences on what the copy leaves out


@dataclass(frozen=True)
class NewRule:
    """A rule that the newer version adds and that changes the reductions. It explains the difference to the user."""

    title: str
    explanation: str
    switched_off: Substitution  # gives the values with which the rule would have no effect


@dataclass(frozen=True)
class Upgrade:
    """Describes how to convert a project from the older `from_version` to a newer methodology version.

    The newer version holds this object in `Methodology.upgrade`.
    """

    from_version: str
    draft: Callable[[Json], Draft]  # takes the earlier project's definition, and may change it
    keeps: Callable[[Stream], bool]  # whether the copy takes a stream's readings
    rules: Sequence[NewRule]
    remainder: str  # a sentence on what else can make the results differ
