"""The `tonnetrace` command. It runs `calculate`, `read`, `verify` and `schema`, and passes the rest to Django."""

import io
import os
import sys

from methodologies import __version__

USAGE = """\
usage: tonnetrace COMMAND [options]

  calculate FILE   Calculate a project file, with no database or server
  read FILE...     Read an export of readings, as an import would
  verify PACKAGE   Check an audit package, and calculate it again
  schema           Print the project file's JSON Schema
  serve            Run the web application
  worker           Run jobs from the Redis server at REDIS_URL
  audit            Check the history and the evidence against their hashes
  backup FILE      Write the database and the evidence into one file
  restore FILE     Put a backup into an empty installation
  adduser EMAIL    Create a user, and print a password link and an API token

  proveaddress EMAIL             Vouch for an account's address, where there is no mail server
  resettwostep EMAIL             Turn off a user's two-step sign-in
  eraseuser EMAIL                Close an account, and erase its address
  exportorganisation NAME FILE   Export an organisation, and perhaps remove it

`tonnetrace COMMAND --help` says more. Django's commands work too: `tonnetrace help` lists them.\
"""


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Escape characters that a terminal cannot encode, instead of crashing. Files and pipes always get UTF-8.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _run(arguments: list[str]) -> int:
    # Each branch imports what it needs, so that `calculate` never waits for Django.
    match arguments:
        case [] | ["-h" | "--help"]:
            print(USAGE)
        case ["--version"]:
            print(f"Tonnetrace {__version__}")
        case ["calculate", *rest]:
            from config.offline import calculate_command

            return calculate_command(rest)
        case ["read", *rest]:
            from config.reading import read_command

            return read_command(rest)
        case ["verify", *rest]:
            from config.verifying import verify_command

            return verify_command(rest)
        case ["schema", *rest]:
            from config.offline import schema_command

            return schema_command(rest)
        case _:
            from django.core.management import execute_from_command_line

            os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
            execute_from_command_line(["tonnetrace", *arguments])
    return 0
