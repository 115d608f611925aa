from rest_framework.authentication import BaseAuthentication, get_authorization_header
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from projects.models import ApiToken, User
from projects.models.people import digest_of


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = get_authorization_header(request).decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = (
            ApiToken.objects.select_related("membership__user", "membership__organisation")
            .filter(digest=digest_of(secret.strip()), membership__user__is_active=True)
            .first()
        )
        if token is None:
            raise AuthenticationFailed("This token is not known.")
        return token.membership.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
