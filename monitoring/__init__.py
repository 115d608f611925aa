"""The Django app for a project's readings, and for the calculations, reviews and reports that rest on them."""

import methodologies.former_names  # noqa: F401
