"""The implausible values that a change brings into a project."""

from methodologies.common.data_review.implausible import ImplausibleValue
from methodologies.common.data_review.stated_values import implausible_values
from projects.definition import Definition


def newly_implausible(before: Definition, after: Definition) -> list[ImplausibleValue]:
    """Return the implausible values of `after` that `before` does not have, so that each is told of once."""
    profile = after.methodology.profile
    values = list(implausible_values(after.validated(), profile))
    earlier = set(implausible_values(before.validated(), profile)) if values else set()
    return [value for value in values if value not in earlier]
