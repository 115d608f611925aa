"""Who works on what, what each project consists of, and every change to it."""

import methodologies.former_names  # noqa: F401
