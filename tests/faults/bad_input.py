"""Builders of project files, packages and tables that have any number of faults."""

import hashlib
import io
import json
import struct
import zipfile

from tests.cases import case


def repeated(item, size):
    return (f"{item}," * (size // (len(item) + 1) - 1000))[:-1]


def keys(count, value="0"):
    return ",".join(f'"{number:x}":{value}' for number in range(count))


def project(key, text, name="buses-one-route"):
    """Return a project file in which the key has that JSON."""
    return json.dumps(case(name) | {key: "HERE"}).replace('"HERE"', text).encode()


def package(**members):
    """Return a package with those members, by their names without the ending."""
    manifest = {"code_version": "1", "revision": 1, "fingerprint": "0" * 64, "chain_head": ""}
    members = {"project": json.dumps(case("buses-one-route")), "results": "", "trace": "", "readings": ""} | members
    files = {f"{name}.{'csv' if name == 'readings' else 'json'}": text for name, text in members.items()}
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
        if "manifest" not in members:
            hashes = {name: sha256(text if isinstance(text, bytes) else text.encode()) for name, text in files.items()}
            archive.writestr("manifest.json", json.dumps(manifest | {"files": hashes}))
    return content.getvalue()


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def manifest_with(files):
    return f'{{"code_version":"1","revision":1,"fingerprint":"{"0" * 64}","chain_head":"","files":{{{files}}}}}'


def zip_that_lists(size):
    """Return a zip file of that size, which is nothing but its list of members."""
    entry = struct.pack("<4s6H3L5H2L", b"PK\1\2", 20, 20, *[0] * 7, 1, *[0] * 6) + b"a"
    listed = entry * (size // len(entry) - 10)
    return b"PK\3\4" + listed + struct.pack("<4s4H2LH", b"PK\5\6", 0, 0, 1, 1, len(listed), 4, 0)


def table(header, row, count):
    return (f"{header}\n" + "".join(row.format(number, number % 49_000) + "\n" for number in range(count))).encode()


LOG = {"fields": {"asset": {"column": "Bus"}, "date": {"column": "Date"}}}
LOG |= {"amounts": [{"column": "km", "of": "distance", "unit": "km"}]}
READ_OPTIONS = ("--asset", "Bus", "--date", "Date", "--value", "km", "--unit", "km", "--json")
