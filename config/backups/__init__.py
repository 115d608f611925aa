"""A backup is one zip file with Tonnetrace's tables, and with the files that their rows name."""

from config.backups.restoring import restore
from config.backups.writing import back_up

__all__ = ["back_up", "restore"]
