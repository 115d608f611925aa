"""Reading a page, and sending its form as a browser without scripts would."""

import html
import re
from html.parser import HTMLParser


def text_of(response, status=200):
    assert response.status_code == status
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._open = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag in ("select", "textarea"):
            self._open = tag, self.values.setdefault(attrs["name"], [])
            self._open[1].append(None if tag == "select" else "")
        elif tag == "option" and (self._open[1][-1] is None or "selected" in attrs):
            self._open[1][-1] = attrs["value"]
        elif tag == "input" and attrs.get("type") != "file":
            if attrs.get("type") not in ("checkbox", "radio"):
                self.values.setdefault(attrs["name"], []).append(attrs.get("value", ""))
            elif "checked" in attrs:
                self.values.setdefault(attrs["name"], []).append(attrs.get("value", "on"))

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self._open[1][-1] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


def controls(response):
    """What the page's controls would send, by name."""
    parser = _Controls()
    parser.feed(response.text)
    return parser.values


def send(response, **changes):
    """A double underscore in a name stands for a hyphen."""
    typed = controls(response) | {name.replace("__", "-"): value for name, value in changes.items()}
    return response.client.post(response.wsgi_request.get_full_path(), typed, follow=True)
