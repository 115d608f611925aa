"""The `tonnetrace verify` command, which checks an audit package. Nothing here imports Django."""

import argparse
import sys
from pathlib import Path

from config.offline import REFUSED
from methodologies.project_file import RefusedError
from methodologies.summary import write_summary
from methodologies.trace.wording import write_count
from monitoring.reports.package.verifying import verify

DIFFERS = 1


def verify_command(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tonnetrace verify",
        description="Check an audit package against its hashes, and calculate it again.",
        epilog="Exits with 0; with 1 where anything differs; with 2 where it is no package.",
    )
    parser.add_argument("package", metavar="PACKAGE.zip", type=Path)
    path = parser.parse_args(arguments).package
    try:
        with path.open("rb") as file:
            verdict = verify(file)
    except (OSError, RefusedError) as error:
        print(
            f"{path} cannot be checked: {error.faults[0] if isinstance(error, RefusedError) else error.strerror}",
            file=sys.stderr,
        )
        return REFUSED
    if verdict.differences:
        print(f"{path} is NOT as it was made. {write_count(len(verdict.differences), 'difference')}:")
        print("\n".join(f"  {_printable(difference)}" for difference in verdict.differences))
    elif verdict.result:
        print(write_summary(verdict.result), end="\n\n")
        print(f"All {verdict.files:,} files have their hashes, and the inputs give the stored results.")
        print(f"Fingerprint: {verdict.result.fingerprint}")
    for remark in verdict.remarks:
        print(_printable(remark))
    return DIFFERS if verdict.differences else 0


def _printable(text: str) -> str:
    """Replace unprintable characters, since text from a package is untrusted and must not control the terminal."""
    return "".join(char if char.isprintable() else "�" for char in text)
