"""The pages for turning two-step sign-in on and off, and the middleware that enforces it for an organisation."""

from collections.abc import Callable
from typing import Any

import segno
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import default_key

from frontend.forms.accounts import CodeField, PasswordAndCodeForm, check_code
from frontend.pages import actor_of, page
from projects import sessions, two_step
from projects.models import User

_NEW_KEY = "two_step_key"  # the session holds a new key here until a code proves that the user's app has it


class RequirementMiddleware(MiddlewareMixin):
    """Middleware that redirects a member who lacks required two-step sign-in to set it up.

    The page for leaving an organisation stays open to them, as do the pages that need no sign-in.
    """

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        route = getattr(request.resolver_match, "url_name", "")
        if route in ("two-step", "leave") or not getattr(view, "login_required", True):
            return None
        user = actor_of(request).user
        return redirect("two-step") if two_step.required_by(user).exists() and not two_step.is_on(user) else None


@never_cache
def two_step_page(request: HttpRequest) -> HttpResponse:
    user = actor_of(request).user
    return _manage(request, user) if two_step.is_on(user) else _set_up(request, user)


def _set_up(request: HttpRequest, user: User) -> HttpResponse:
    key = request.session.setdefault(_NEW_KEY, default_key())
    form = PasswordAndCodeForm(request, user, CodeField("The six digits that the app now shows."))
    if form.is_valid():
        try:
            with transaction.atomic():  # nothing may fail between this and showing the codes
                codes = two_step.turn_on(user=user, key=key, code=form.cleaned_data["code"])
                sessions.end_other_sessions(request, user)
                del request.session[_NEW_KEY]
                request.session.save()
        except ValidationError as refusal:
            form.add_error("code", refusal)
        else:
            request.session.modified = False
            return page(request, "accounts/recovery_codes.html", codes=codes, is_first=True)
    link, typed_key = two_step.app_settings(user, key)
    return page(
        request,
        "accounts/two_step_off.html",
        form=form,
        picture=segno.make_qr(link).svg_data_uri(scale=4, light="white"),
        key=typed_key,
        required_by=two_step.required_by(user),
    )


def _manage(request: HttpRequest, user: User) -> HttpResponse:
    form = PasswordAndCodeForm(request, user, CodeField())
    if form.is_valid():
        with transaction.atomic():  # if the change fails, the code is not used up
            check_code(form, request, user)
            if form.is_valid():
                return _change(request, user)
    left, required_by = two_step.recovery_codes_left(user), two_step.required_by(user)
    return page(request, "accounts/two_step_on.html", form=form, left=left, required_by=required_by)


def _change(request: HttpRequest, user: User) -> HttpResponse:
    if request.POST.get("action") != "off":
        return page(request, "accounts/recovery_codes.html", codes=two_step.new_recovery_codes(user))
    two_step.turn_off(user=user, by=user)
    messages.success(request, "The codes from your app and your recovery codes no longer work.")
    return redirect("account")
