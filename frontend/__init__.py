"""The pages."""

import methodologies.former_names  # noqa: F401
