"""What a methodology version declares so that a project of the version before can be copied to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.what_if import Substitution


@dataclass(frozen=True)
class NewInputs:
    """The inputs of one record that the later version asks for, as dotted keys."""

    section: str
    id: str
    required: Sequence[str]
    optional: Sequence[str] = ()


@dataclass(frozen=True)
class Draft:
    """A project's definition in the later version's form, which still lacks the new inputs."""

    document: Json
    asked: Sequence[NewInputs]
    notes: Sequence[str]  # sentences on what the copy leaves out


@dataclass(frozen=True)
class NewRule:
    """A rule of the later version that moves the result."""

    title: str
    explanation: str
    switched_off: Substitution  # gives the values with which the rule would have no effect


@dataclass(frozen=True)
class Upgrade:
    """The way from an earlier version of a methodology to the one that declares this."""

    from_version: str
    draft: Callable[[Json], Draft]  # takes the earlier project's definition, and may change it
    keeps: Callable[[Stream], bool]  # whether the copy takes a stream's readings
    rules: Sequence[NewRule]
    remainder: str  # a sentence on what else can make the results differ
