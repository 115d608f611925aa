"""The base classes of all inputs."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, ClassVar

from pydantic import ConfigDict, model_validator

from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.specs import Fieldset, Step
from methodologies.common.inputs.stopping import MOST_FAULTS, StopsEarly


class Input(StopsEarly):
    """The base Pydantic model of a project file's objects. An omitted key stays None, so it never looks entered."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    fieldsets: ClassVar[Sequence[Fieldset]] = ()

    @classmethod
    def usual_unit(cls, key: str, data: dict[str, Any]) -> str | None:
        """Return the unit that a form offers first for the input `key`, where that depends on the other values."""
        return None

    @model_validator(mode="before")
    @classmethod
    def _keys_to_check(cls, data: Any) -> Any:
        """Treat null as omitted, and drop unknown keys beyond the first `MOST_FAULTS` to limit the number of errors."""
        if not isinstance(data, dict):
            return data
        if len(data) > MOST_FAULTS:
            fields = cls.model_fields
            unknown = islice((key for key in data if key not in fields), MOST_FAULTS)
            data = {key: data[key] for key in (*fields, *unknown) if key in data}
        if None in data.values():
            return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}
        return data


class EntryInput(Input):
    """Inputs that are entered together on one page. A subclass's docstring introduces that page."""

    step: ClassVar[Step]
    list_display: ClassVar[Sequence[str]] = ()  # the dotted keys that the table of such entries shows
    copied: ClassVar[Sequence[str]] = ()  # the keys that "Save and add another" carries over
    # Nested entries are listed on their parent record's page. Set this to list them on their step's page too.
    listed_at_step: ClassVar[bool] = False
    essential: ClassVar[bool] = False  # every project needs at least one

    @classmethod
    def applies(cls, project: Any) -> bool:
        """Return whether this kind of entry is relevant to the project. Grids are not, if it cannot use electricity."""
        return True

    @classmethod
    def is_needed(cls, project: Any) -> bool:
        """Return whether the project's task list requires at least one entry of this kind before its step is done."""
        return cls.essential

    @classmethod
    def parents_in_groups(cls, project: Any) -> dict[str, dict[str, str]]:
        """Return the records that one form can add this nested entry to at once, as ids and labels under headings.

        By default there are none, and the form asks for a single parent.
        """
        return {}

    def missing_values(self, project: Any) -> Iterator[MissingValue]:
        """Yield the values that this entry will need and that are not stated, whether its own or another entry's."""
        return iter(())

    @classmethod
    def suggested(cls, project: Any) -> dict[str, Any]:
        """Return the values with which the form of a new entry starts."""
        return {}
