"""Ways to spoil a file. Each takes a seeded `Random`."""

import io
import json
import zipfile

_BYTES = (b"\0", b"\xff", b"\xef\xbb\xbf", b'"', b";", b",", b"\n", b"\r", b"\t", b"-", b"9" * 40, b"e999", b"[" * 90)
_VALUES = (
    *(None, True, 0, -1, 1, 0.5, 1e308, 1e-308, 10**30, [], {}, [[]], [None], {"": ""}),
    *("", " ", "x" * 500, "\0", "\ud800", "0001-01-01", "9999-12-31", "1900-02-29", "2013-06-15"),
    *("0 t", "0 km", "1e300 kg", "1e-300 kWh", "NaN t", "5 t/0", "1 kg/kg", "1e12 TJ", "0 kg/km", "diesel"),
)


def of_bytes(content, draw):
    spoilt = bytearray(content)
    for _ in range(draw.choice((1, 1, 2, 8))):
        at = draw.randrange(len(spoilt) + 1)
        end = at + draw.choice((0, 1, 1, 4, 60, len(spoilt)))
        spoilt[at:end] = draw.choice((b"", draw.randbytes(1), draw.choice(_BYTES), bytes(spoilt[at:end]) * 2))
    return bytes(spoilt)


def of_json(content, draw):
    """It stays JSON, and so reaches the validation and often the calculation."""
    document = json.loads(content)
    for _ in range(draw.choice((1, 1, 2))):
        places = list(_places(document))
        (holder, key), (other, other_key) = draw.choice(places), draw.choice(places)
        match draw.randrange(4):
            case 0:
                del holder[key]
            case 1:
                alike = [each[name] for each, name in places if name == key]
                holder[key] = json.loads(json.dumps(draw.choice([other[other_key], *alike])))
            case _:
                holder[key] = json.loads(json.dumps(draw.choice(_VALUES)))
    return json.dumps(document).encode()


def _places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _places(value[key])


def of_member(content, draw):
    """The zip stays whole, and one file in it does not."""
    written = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(written, "w") as copy:
        chosen = draw.choice(source.namelist())
        for name in source.namelist():
            spoil = of_json if name.endswith(".json") and draw.random() < 0.7 else of_bytes
            if name != chosen or draw.random() < 0.9:
                copy.writestr(name, spoil(source.read(name), draw) if name == chosen else source.read(name))
    return written.getvalue()
