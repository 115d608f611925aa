"""Backing up and restoring. A backup is one zip file with Tonnetrace's tables and the files that their rows name."""

from config.backups.restoring import restore
from config.backups.writing import back_up

__all__ = ["back_up", "restore"]
