"""Settings, URLs and the `tonnetrace` command."""
