"""What is measured in a project, and what is calculated from it."""

import methodologies.former_names  # noqa: F401
