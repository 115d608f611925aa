from django import template

from monitoring.review.notices import notices_of
from projects.access import Actor
from projects.models import User

register = template.Library()


@register.filter
def unread(user: User) -> int:
    """Count the user's unread notices. A cheap `exists()` query comes first, since there are usually none."""
    return notices_of(Actor(user)).filter(is_read=False).count() if user.notices.filter(is_read=False).exists() else 0
