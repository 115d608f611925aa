"""The interface that backups need from each kind of database. The modules `postgresql` and `sqlite` implement it."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from config.backups import postgresql, sqlite
from config.backups.schema import Migrations, Schema


class Engine(Protocol):
    DUMP_NAME: str  # the dump's name in the zip file
    BEGIN_SNAPSHOT: str  # SQL for a transaction that sees one moment and holds up no writer

    def dump(self, path: Path, schema: Schema) -> None:
        """Write the schema's tables to a file, as the open snapshot sees them."""

    def locked(self) -> AbstractContextManager[None]:
        """Open a transaction in which tables can be changed, and which keeps out new users and other restores."""

    def migrations_in(self, path: Path) -> Migrations:
        """Return the migrations that a dump records."""

    def drop(self, tables: set[str]) -> list[str]:
        """Drop the tables. If other objects depend on them, drop nothing and return a description of each object."""

    def load(self, path: Path, schema: Schema) -> None:
        """Create and fill the schema's tables from a dump. The guard triggers are left for `migrate` to create."""


ENGINES: dict[str, Engine] = {"postgresql": postgresql, "sqlite": sqlite}
