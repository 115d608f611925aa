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
        """Dump the tables of `schema` to `path`, from within the transaction that `BEGIN_SNAPSHOT` opened."""

    def locked(self) -> AbstractContextManager[None]:
        """Open the restore's transaction. Until it ends, nobody else can create a user or run another restore."""

    def migrations_in(self, path: Path) -> Migrations:
        """Return the migrations that a dump records."""

    def drop(self, tables: set[str]) -> list[str]:
        """Drop the tables. If other objects depend on them, drop nothing and return a description of each object."""

    def load(self, path: Path, schema: Schema) -> None:
        """Create and fill the tables from a dump. `migrate` later adds the triggers that make the history read-only."""


ENGINES: dict[str, Engine] = {"postgresql": postgresql, "sqlite": sqlite}
