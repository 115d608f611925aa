"""Settings, URLs and the `tonnetrace` command."""

import methodologies.former_names  # noqa: F401
