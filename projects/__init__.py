"""The Django app for users and their access, each project's definition, and the history of its changes."""

import methodologies.former_names  # noqa: F401
