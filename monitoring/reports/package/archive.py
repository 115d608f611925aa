"""A package's zip file and its manifest of hashes: writing one, and safely opening an untrusted one."""

import hashlib
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import IO, Annotated, Literal, cast

from pydantic import BaseModel, Field, ValidationError

from methodologies.common.inputs.fields import Day, Name, shown
from methodologies.common.inputs.stopping import StopsEarly
from methodologies.project_file import Fault, RefusedError, decode
from methodologies.project_file.faults import first_faults
from monitoring.imports.reader.archives import lists_too_much

MANIFEST, PROJECT, RESULTS, TRACE, READINGS = (
    "manifest.json",
    "project.json",
    "results.json",
    "trace.json",
    "readings.csv",
)
MAX_PACKAGE_BYTES = 1000 * 2**20
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_MEMBER_BYTES = 2**30
MAX_MEMBERS = 50_000
_MAX_MANIFEST_BYTES = 20 * 2**20
_TOO_MUCH = (
    f"A package may have up to {MAX_MEMBERS:,} files, of {MAX_MEMBER_BYTES // 2**30} GB each and "
    f"{MAX_UNPACKED_BYTES // 2**30} GB in all when unpacked."
)
_BROKEN = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    NotImplementedError,
    RuntimeError,
    ValueError,
    OverflowError,
)

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class Opinion(BaseModel):
    title: Name
    verifier: Name
    positive: bool
    reopened: bool = False
    given_on: Day
    report: str  # the name of the opinion's report in the zip file


class Manifest(StopsEarly):
    """A package's table of contents, with the hash of each file. Later releases may add keys."""

    format: Literal[1] = 1
    code_version: Name
    revision: int
    fingerprint: Sha256
    chain_head: str
    files: dict[str, Sha256] = {}
    evidence: dict[str, Name] = {}  # the members that are evidence, each with the name that it was uploaded under
    opinions: list[Opinion] = []


def is_package(start: bytes) -> bool:
    return start.startswith(b"PK")


def portable(name: str) -> str:
    """Return a file name that any system can unpack, and that cannot point outside its folder."""
    return re.sub(r"[^\w .,()+-]", "_", name)[-100:].strip(" .") or "file"


class Writer:
    def __init__(self, archive: zipfile.ZipFile, manifest: Manifest) -> None:
        self._archive, self.manifest = archive, manifest

    def add(self, name: str, path: Path) -> None:
        with path.open("rb") as source:
            self.manifest.files[name] = hashlib.file_digest(source, "sha256").hexdigest()
        self._archive.write(path, name)


@contextmanager
def writing(path: Path, manifest: Manifest) -> Iterator[Writer]:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
        yield Writer(archive, manifest)
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))


def _refusal(place: str, message: str) -> RefusedError:
    return RefusedError([Fault(place, message)])


class Package:
    """A reader of an untrusted package. It never extracts a file by its name, so a name such as `../x` does no harm.

    Every method raises `RefusedError` for what cannot be read.
    """

    def __init__(self, file: IO[bytes]) -> None:
        if lists_too_much(file):
            raise _refusal("package", _TOO_MUCH)
        try:
            self._archive = zipfile.ZipFile(file)
        except _BROKEN:
            raise _refusal("package", "This is not a zip file, or only a part of one.") from None
        self._members = [info for info in self._archive.infolist() if not info.filename.endswith("/")]
        sizes = [info.file_size for info in self._members]
        if len(sizes) > MAX_MEMBERS or sum(sizes) > MAX_UNPACKED_BYTES or max(sizes, default=0) > MAX_MEMBER_BYTES:
            raise _refusal("package", _TOO_MUCH)
        # A package that was unpacked and zipped again often has everything inside one folder.
        manifests = (info.filename for info in self._members if info.filename.rpartition("/")[2] == MANIFEST)
        self._folder = min(manifests, key=len, default=MANIFEST).removesuffix(MANIFEST)
        content = self.read(MANIFEST, _MAX_MANIFEST_BYTES)
        try:
            self.manifest = Manifest.model_validate(decode(content, _MAX_MANIFEST_BYTES)[0])
        except ValidationError as error:
            [first, *_] = error.errors()
            place = ".".join(map(str, first["loc"]))
            raise _refusal(
                MANIFEST, f"It is not one that this release knows. {shown(place)}: {first['msg']}."
            ) from None
        except RefusedError as refused:
            raise _refusal(MANIFEST, refused.faults[0].message) from None

    @contextmanager
    def _opened(self, name: str, most: int = MAX_MEMBER_BYTES) -> Iterator[IO[bytes]]:
        try:
            if self._archive.getinfo(self._folder + name).file_size > most:
                raise _refusal(name, f"It may have up to {most // 2**20:,} MB.")
            with self._archive.open(self._folder + name) as member:
                yield member
        except KeyError:
            raise _refusal(name, "The package does not have this file.") from None
        except RefusedError:
            raise
        except _BROKEN:
            raise _refusal(name, "It cannot be unpacked: the package is damaged, or has a password.") from None

    def read(self, name: str, most: int = MAX_MEMBER_BYTES) -> bytes:
        with self._opened(name, most) as member:
            return member.read(most)

    def copy(self, name: str, target: IO[bytes]) -> None:
        with self._opened(name) as member:
            shutil.copyfileobj(member, target)

    def alterations(self) -> Iterator[str]:
        """Yield a message for each way in which the files differ from the manifest."""
        return (fault.message for fault in self.faults())

    def faults(self) -> list[Fault]:
        """Return up to `MOST_FAULTS` faults that say how the files differ from the manifest."""
        return first_faults(
            Fault("package", f"{name} {kind}{details}.", kind=kind) for name, kind, details in self._alterations()
        )

    def _alterations(self) -> Iterator[tuple[str, str, str]]:
        names = [info.filename.removeprefix(self._folder) for info in self._members]
        manifest, present = self.manifest, set[str]()
        for name in (name for name in names if not re.search(r"(^|/)(__MACOSX/|\.DS_Store$)", name)):
            if name in present:
                yield name, "is in the package twice", ""
            elif name not in manifest.files and name != MANIFEST:
                yield name, "is not in the manifest", ""
            present.add(name)
        named = (PROJECT, RESULTS, TRACE, READINGS, *manifest.evidence, *(given.report for given in manifest.opinions))
        for name in dict.fromkeys((*named, *manifest.files)):
            if name not in present:
                yield name, "is missing", ""
            elif name in manifest.files and (sha := self._hash_of(name)) != manifest.files[name]:
                yield name, "has been altered", f": its SHA-256 is {sha}, and the manifest has {manifest.files[name]}"

    def _hash_of(self, name: str) -> str:
        with self._opened(name) as member:
            return hashlib.file_digest(cast("BufferedIOBase", member), "sha256").hexdigest()
