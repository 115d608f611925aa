"""Turning a file's bytes into lines of cells: checking its limits, and finding its format, encoding and separator."""

import codecs
import csv
import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl
from charset_normalizer import from_bytes

from methodologies.project_file import Fault, RefusedError
from methodologies.trace.wording import write_some
from monitoring.imports.reader import archives, workbooks
from monitoring.imports.reader.dates import date_in_name
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.workbooks import SEPARATOR, one_line

MAX_BYTES = 200 * 2**20
MAX_ROWS = 5_000_000
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_MEMBERS = 400
TOO_LARGE = f"An import may have up to {MAX_BYTES // 2**20} MB. Split it, such as by year."
_TOO_MUCH_PACKED = f"A zip archive may unpack to {MAX_BYTES // 2**20} MB, in up to {MAX_MEMBERS} files."
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "DOS",
    "mac_roman": "Macintosh",
    "gb18030": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_SEPARATORS = ("\t", ";", "|", ",")  # on a tie, the one that is rarer in ordinary text
_WORKBOOK_SECONDS = 300
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def identity_of(name: str, sha256: str) -> str:
    """Return the key by which a file is recognised again: its SHA-256, followed by any date in its name.

    The date is needed because two days' exports can have the same bytes.
    """
    return f"{sha256} {date_in_name(name)}".strip()


@dataclass(frozen=True)
class File:
    name: str
    path: Path
    sha256: str = ""

    @property
    def identity(self) -> str:
        return identity_of(self.name, self.sha256)

    def refusal(self, message: str) -> RefusedError:
        return RefusedError([Fault(self.name, message)])


@dataclass(frozen=True)
class Lines:
    """A sheet's raw text, one line for each row. No cell holds the separator, so there are no quotes."""

    file: File
    sheet: str
    lines: pl.Series
    separator: str
    note: str = ""
    hidden: bool = False
    split_at: str = ""  # the separator that a text file itself has
    member: str = ""  # its file's name within a zip archive


def require_within_limits(file: File) -> None:
    """Raise `RefusedError` if the file is empty or too large. The check is quick, and takes little memory."""
    if not (size := file.path.stat().st_size):
        raise file.refusal("The file is empty.")
    if size > MAX_BYTES:
        raise file.refusal(TOO_LARGE)
    if not _is_workbook(file):
        return _require_few_rows(file, file.path)
    parts = _parts_of(file)
    members, unpacked = archives.members_among(parts), sum(part.file_size for part in parts)
    if members and (unpacked > MAX_BYTES or len(members) > MAX_MEMBERS):
        raise file.refusal(_TOO_MUCH_PACKED)
    if unpacked > MAX_UNPACKED_BYTES:
        raise file.refusal(f"A workbook may unpack to {MAX_UNPACKED_BYTES // 2**20} MB. Save its sheets as CSV.")
    return None


def _parts_of(file: File) -> list[zipfile.ZipInfo]:
    with file.path.open("rb") as content:
        if archives.lists_too_much(content):
            raise file.refusal(_TOO_MUCH_PACKED)
    return archives.parts_of(file.path)


def too_many_rows(file: File) -> RefusedError:
    return file.refusal(f"An import may have up to {MAX_ROWS:,} rows. Split it, such as by year.")


def _require_few_rows(file: File, path: Path) -> None:
    feeds = returns = 0
    with path.open("rb") as content:
        while chunk := content.read(2**20):
            feeds, returns = feeds + chunk.count(b"\n"), returns + chunk.count(b"\r")
            if max(feeds, returns) > MAX_ROWS + 1:
                raise too_many_rows(file)


def _is_workbook(file: File) -> bool:
    """Return whether the file starts like a workbook or a zip archive. Many an export named .xls is really text."""
    with file.path.open("rb") as content:
        return content.read(4) in _WORKBOOK_STARTS


def lines_of(file: File, mapping: Mapping) -> list[Lines]:
    require_within_limits(file)
    if not _is_workbook(file):
        return [_of_text(file, mapping)]
    if members := archives.members_among(archives.parts_of(file.path)):
        return _of_archive(file, members, mapping)
    return list(_of_workbook(file))


def unpacked_size(file: File) -> int:
    """Return the file's size or, for a zip archive, the total size of the files in it."""
    members = archives.members_among(_parts_of(file)) if _is_workbook(file) else []
    return sum(member.file_size for member in members) or file.path.stat().st_size


def _of_archive(file: File, members: list[zipfile.ZipInfo], mapping: Mapping) -> list[Lines]:
    """Return the tables in a zip archive as sheets of the archive itself, which is the file kept as evidence."""
    sheets: list[Lines] = []
    unpacked = 0
    if packed := [one_line(member.filename) for member in members if archives.is_archive(member)]:
        raise file.refusal(f"It has {write_some(packed)}, an archive inside another. Unpack it, and upload the files.")
    with tempfile.TemporaryDirectory() as folder:
        for member in (member for member in members if archives.is_table(member) and member.file_size):
            name = one_line(member.filename)
            inner = File(f"{name} in {file.name}", Path(folder) / "member")
            try:
                archives.unpack(file.path, member, inner.path)
            except archives.DAMAGED:
                raise inner.refusal("It is damaged, or has a password. Unpack it, and upload the files.") from None
            parts = _parts_of(inner)
            if archives.members_among(parts):
                raise inner.refusal("It is a zip archive inside another. Unpack it, and upload the files.")
            if (unpacked := unpacked + sum(part.file_size for part in parts)) > MAX_UNPACKED_BYTES:
                raise file.refusal(f"Its workbooks may unpack to {MAX_UNPACKED_BYTES // 2**20} MB together.")
            for lines in lines_of(inner, mapping):
                sheet = f"{name}: {lines.sheet}" if lines.sheet else name
                sheets.append(replace(lines, file=file, sheet=sheet, member=name))
            if sum(len(table.lines) for table in sheets) > MAX_ROWS + len(sheets):
                raise too_many_rows(file)
    if not sheets:
        raise file.refusal("This zip archive has no CSV, TSV, xlsx, xls or ods file in it.")
    if others := [one_line(member.filename) for member in members if not archives.is_table(member)]:
        note = f"{file.name} also has {write_some(others)}, which cannot be read as tables."
        sheets[0] = replace(sheets[0], note=f"{sheets[0].note} {note}".strip())
    return sheets


def _of_workbook(file: File) -> Iterator[Lines]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", workbooks.__file__, str(file.path), folder]
        try:
            ended = subprocess.run(command, capture_output=True, text=True, timeout=_WORKBOOK_SECONDS, check=True)
        except subprocess.SubprocessError:
            raise file.refusal("It is damaged, or a sheet reaches too far to be read. Save the data as CSV.") from None
        if ended.stdout:
            raise file.refusal(ended.stdout.strip())
        for path in sorted(Path(folder).iterdir()):
            _require_few_rows(file, path)
            lines = _lines_in(path.read_bytes())
            name, _, hidden = lines[0].partition(SEPARATOR)
            yield Lines(file, name, lines[1:], SEPARATOR, hidden=bool(hidden))


def _of_text(file: File, mapping: Mapping) -> Lines:
    content, note = _as_utf8(file, mapping.encoding)
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\x00")
    if content.startswith(b"%PDF") or len(_CONTROL.findall(content[:4096])) > 8:
        raise file.refusal("It holds no table that can be read. Use CSV, TSV, xlsx, xls or ods.")
    if re.match(rb"\s*<(\?xml|!doctype|html|table)", content[:200], re.IGNORECASE):
        raise file.refusal("It is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")
    content = content.translate(None, bytes([*range(9), 11, 12, *range(14, 32)]))
    if b"\r" in content:
        content = re.sub(rb"\r\r?\n?", b"\n", content) if b"\r\r" in content else content.replace(b"\r\n", b"\n")
        content = content.replace(b"\r", b"\n")
    if stated := re.match(rb'"?sep=(.)"?[^\w\n]*\n', content, re.IGNORECASE):  # Excel's own hint
        content = b"\n" + content[stated.end() :]
    separator = mapping.separator or (stated[1].decode(errors="replace") if stated else _separator_of(content))
    split_at = separator
    if b'"' in content:
        content, separator = _unquoted(file, content, separator), SEPARATOR
    return Lines(file, "", _lines_in(content), separator, note, split_at=split_at)


def _lines_in(content: bytes) -> pl.Series:
    """Split `content` into lines, dropping the characters U+007F to U+009F, which a wrong encoding leaves behind."""
    lines = pl.read_lines(content or b"\n").to_series()
    return lines.str.replace_all(r"[\x7f-\x9f]", "") if b"\xc2" in content or b"\x7f" in content else lines


def _as_utf8(file: File, stated: str | None) -> tuple[bytes, str]:
    content = file.path.read_bytes()
    if content.isascii() and b"\x00" not in content[:4]:
        return content, ""
    encoding: str = json.detect_encoding(content)  # by its byte-order mark, or by the zeros of UTF-16 and UTF-32
    try:
        return content.decode(stated if stated and encoding == "utf-8" else encoding).encode(), ""
    except LookupError:
        raise file.refusal(f"The encoding “{stated}” is not known.") from None
    except UnicodeError as error:
        if stated or encoding != "utf-8":
            line = content[: getattr(error, "start", 0)].count(b"\n") + 1
            raise file.refusal(f"Line {line:,} is not text in {stated or encoding}. Save it again as UTF-8.") from None
    encoding = _code_page_of(content)
    note = f"{file.name} was read as {CODE_PAGES[encoding]} text ({encoding}). If names look wrong, state its encoding."
    return content.decode(encoding, errors="replace").encode(), note


def _code_page_of(content: bytes) -> str:
    """Guess the code page of text that is not UTF-8. Return cp1252 if it has only scattered accents to go by."""
    sample = b"\n".join(dict.fromkeys(line for line in content[: 2**22].split(b"\n") if not line.isascii()))[: 2**16]
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best and best.encoding in CODE_PAGES else "cp1252"


def _separator_of(content: bytes) -> str:
    """Return the separator that most lines have. A comma between digits may be a decimal mark, and counts for less."""
    lines = re.sub(r'"[^"]*"', "", content[: 2**16].decode(errors="ignore")).split("\n")
    having = {sign: sum(sign in line for line in lines) for sign in _SEPARATORS}
    surely = having | {",": sum(bool(re.search(r"(?<!\d),|,(?!\d)", line)) for line in lines)}
    return max((sign for sign in _SEPARATORS if 2 * having[sign] >= max(having.values())), key=surely.__getitem__)


def _unquoted(file: File, content: bytes, separator: str) -> bytes:
    text, lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline=""), io.BytesIO()
    rows, whole = csv.reader(text, delimiter=separator, skipinitialspace=True), 0
    try:
        for cells in rows:
            if rows.line_num > whole + 1 and (rows.line_num > whole + 50 or _has_rows_in(cells, separator)):
                raise csv.Error
            whole = rows.line_num
            lines.write(f"{SEPARATOR.join(map(one_line, cells))}\n".encode())
    except csv.Error:
        raise file.refusal(f"A quotation mark on line {whole + 1:,} is not closed, so rows run together.") from None
    return lines.getvalue()


def _has_rows_in(cells: list[str], separator: str) -> bool:
    """Return whether a cell of several lines seems to hold whole rows, as it does after an unclosed quotation mark."""
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(separator) >= max(2, len(cells) - 1) for line in inner)
