"""Template filters that turn asset ids in a text into links. They are built in, so templates need no `{% load %}`."""

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString

from frontend.shown.asset_links import AssetLinks
from frontend.tables import Cell

register = template.Library()


@register.filter
def linked(text: str, links: AssetLinks | str) -> SafeString:
    """Return the text as HTML with its assets linked. Outside a project, `links` is "" and the text is only escaped."""
    return links.linked(text) if isinstance(links, AssetLinks) else escape(text)


@register.filter
def linked_cell(cell: Cell, links: AssetLinks | str) -> SafeString:
    return cell.html(lambda text: linked(text, links))
