"""A user's sessions in browsers: recording them as they begin, and ending them."""

from typing import Any

from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from projects.models import BrowserSession, User
from projects.security_log import Kind, log_for_account

# The first match in this order wins, since Edge's User-Agent also says Chrome, and Chrome's also says Safari.
_BROWSERS = {
    "Edg": "Edge",
    "OPR/": "Opera",
    "Firefox": "Firefox",
    "FxiOS": "Firefox",
    "Chrom": "Chrome",
    "CriOS": "Chrome",
    "Safari": "Safari",
}
_SYSTEMS = {
    "Android": "Android",
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Windows": "Windows",
    "Mac OS": "macOS",
    "CrOS": "ChromeOS",
    "Linux": "Linux",
}


def ip_address_of(request: HttpRequest | None) -> str:
    return str(request.META.get("REMOTE_ADDR", ""))[:64] if request else ""


def _browser_of(request: HttpRequest) -> str:
    header = request.headers.get("User-Agent", "")
    browser = next((name for mark, name in _BROWSERS.items() if mark in header), "A browser")
    system = next((name for mark, name in _SYSTEMS.items() if mark in header), "")
    return f"{browser} on {system}" if system else browser


def record_session(request: HttpRequest, user: User) -> None:
    """Record that the request's session is the user's. Call this again whenever the session's key changes."""
    request.session.save()
    BrowserSession.objects.update_or_create(
        session_id=request.session.session_key,
        defaults={"user": user, "ip_address": ip_address_of(request), "browser": _browser_of(request)},
    )


def on_sign_in(*, request: HttpRequest, user: User, **_: Any) -> None:
    record_session(request, user)
    log_for_account(user, Kind.SIGNED_IN, by=user, ip_address=ip_address_of(request))


def on_wrong_password(*, credentials: dict[str, Any], request: HttpRequest | None = None, **_: Any) -> None:
    if user := User.objects.filter(email=str(credentials.get("username", "")).lower()).first():
        log_for_account(user, Kind.WRONG_PASSWORD, ip_address=ip_address_of(request))


def sessions_of(user: User) -> QuerySet[BrowserSession]:
    return user.browser_sessions.filter(session__expire_date__gt=timezone.now()).order_by("-signed_in_at")


def end_sessions(sessions: QuerySet[BrowserSession]) -> None:
    Session.objects.filter(pk__in=sessions.values("session")).delete()


def end_other_sessions(request: HttpRequest, user: User) -> None:
    end_sessions(user.browser_sessions.exclude(session=request.session.session_key))


def forget_expired_sessions() -> None:
    expired = Session.objects.filter(expire_date__lt=timezone.now())
    if expired.exists():
        expired.delete()
