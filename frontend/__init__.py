"""The web interface: views, forms, templates and the code that prepares what they show."""

import methodologies.former_names  # noqa: F401
