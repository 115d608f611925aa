import hashlib
from functools import cache
from pathlib import Path

from methodologies import __version__


@cache
def code_version() -> str:
    """Return "<release>+<hash of this package's files>", which changes whenever an equation or factor is edited."""
    digest, package = hashlib.sha256(), Path(__file__).parent
    for path in sorted(package.rglob("*"), key=Path.as_posix):
        if path.suffix in (".py", ".toml", ".csv"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:12]}"
