"""Values that a project file may leave out, but that a result or a submission will need.

The calculation finds a missing value only once there are readings to calculate. An entry names its own as soon as it is
entered, so that forms and import previews can ask for them at once.
"""

from dataclasses import dataclass

from methodologies.trace.sources import Address


@dataclass(frozen=True)
class MissingValue:
    about: Address  # an address with no field stands for a whole entry that the project has only one of
    why: str  # a sentence that holds for every entry that lacks this value
    blocks_result: bool = True  # if not, only a submission needs it
