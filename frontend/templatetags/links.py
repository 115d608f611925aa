"""Filters that link each asset that a text names to its own page. Every template has them."""

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString

from frontend.shown.asset_links import AssetLinks
from frontend.tables import Cell

register = template.Library()


@register.filter
def linked(text: str, links: AssetLinks | str) -> SafeString:
    """A page outside any project has no links, and the template then passes an empty text for them."""
    return links.linked(text) if isinstance(links, AssetLinks) else escape(text)


@register.filter
def linked_cell(cell: Cell, links: AssetLinks | str) -> SafeString:
    return cell.html(lambda text: linked(text, links))
