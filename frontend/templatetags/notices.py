from django import template

from monitoring.review.notices import notices_of
from projects.access import Actor
from projects.models import User

register = template.Library()


@register.filter
def unread(user: User) -> int:
    """Return the number of the user's unread notices. Usually there are none, which one small query shows."""
    return notices_of(Actor(user)).filter(is_read=False).count() if user.notices.filter(is_read=False).exists() else 0
