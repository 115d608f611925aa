from django.http import HttpRequest
from django.middleware import common


class CommonMiddleware(common.CommonMiddleware):
    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        """Clients follow a redirect with a GET, so a write would be lost and look like a success."""
        return request.method in ("GET", "HEAD") and super().should_redirect_with_slash(request)
