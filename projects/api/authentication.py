from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication, get_authorization_header
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from projects.locks import unless_busy
from projects.models import ApiToken, User
from projects.models.people import secret_digest


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = get_authorization_header(request).decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = (
            ApiToken.objects.select_related("membership__user", "membership__organisation")
            .filter(digest=secret_digest(secret.strip()), membership__user__is_active=True)
            .first()
        )
        if token is None:
            raise AuthenticationFailed("This token is not known.")
        if token.revoked_at or token.has_expired:
            raise AuthenticationFailed(f"This token has {'been revoked' if token.revoked_at else 'expired'}.")
        if token.last_used_on != (today := timezone.localdate()):
            with unless_busy():
                ApiToken.objects.filter(pk=token.pk).update(last_used_on=today)
        return token.membership.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    """The OpenAPI description of `BearerAuthentication`."""

    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
