"""Signing in, passwords, and the first owner."""

import time
import unicodedata
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache

from frontend.forms.accounts import (
    ChangePasswordForm,
    CodeForm,
    FirstOwnerForm,
    LinkedPasswordForm,
    ResetForm,
    SignInForm,
    check_code,
)
from frontend.pages import actor_of, page, posted
from projects import accounts, sessions, two_step
from projects.models import User
from projects.security_log import Kind, log_for_account

BACKEND = "django.contrib.auth.backends.ModelBackend"
_HALF_SIGNED_IN, _SECONDS_FOR_CODE = "half_signed_in", 600


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(is_empty=not User.objects.exists(), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        """Sign the user in or, with two-step sign-in, note the right password in the session and ask for the code."""
        user = form.get_user()
        if not two_step.is_on(user):
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[_HALF_SIGNED_IN] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": time.time() + _SECONDS_FOR_CODE,
            "next": self.get_success_url(),
        }
        return redirect("second-step")


@login_not_required
@never_cache
def second_step(request: HttpRequest) -> HttpResponse:
    begun = request.session.get(_HALF_SIGNED_IN)
    user = begun and User.objects.filter(pk=begun["user"], is_active=True).first()
    if not (begun and user) or begun["until"] < time.time() or begun["password"] != user.get_session_auth_hash():
        messages.info(request, "Enter your password first.")
        return redirect("sign-in")
    form = CodeForm(posted(request))
    if form.is_valid():
        with transaction.atomic():  # if signing in fails, the code is not used up
            check_code(form, request, user)
            if form.is_valid():
                del request.session[_HALF_SIGNED_IN]
                login(request, user, BACKEND)
                return redirect(begun["next"])
    about = (
        "If you have lost your phone and your recovery codes, ask whoever runs this installation to reset this step."
    )
    return page(request, "accounts/form.html", form=form, title="Enter your code", footnote=about, verb="Sign in")


class SetPassword(auth_views.PasswordResetConfirmView):
    template_name = "accounts/set_password.html"
    form_class = LinkedPasswordForm
    post_reset_login, post_reset_login_backend = True, BACKEND
    success_url = reverse_lazy("portfolio")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        return super().form_valid(form)


sign_out = login_not_required(auth_views.LogoutView.as_view())
set_password = SetPassword.as_view()


def address_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Return a sign-in attempt's email address, normalised so that "A@x.org" and "a@x.org" share one lockout count."""
    typed = (credentials or request.POST).get("username") or ""
    return unicodedata.normalize("NFKC", str(typed)).strip().lower()


def locked_out(request: HttpRequest, response: HttpResponse | None, credentials: object) -> HttpResponse:
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)
    message = f"The password was wrong too many times. Try again in {minutes} minutes."
    return page(request, "error.html", status=429, title="Too many attempts", message=message)


def change_password(request: HttpRequest) -> HttpResponse:
    form = ChangePasswordForm(actor_of(request).user, posted(request))
    if not form.is_valid():
        return page(request, "accounts/form.html", form=form, title="Change your password", verb="Change password")
    with transaction.atomic():
        user = form.save()
        update_session_auth_hash(request, user)
        sessions.record_session(request, user)
        sessions.end_other_sessions(request, user)
        log_for_account(user, Kind.PASSWORD_SET, by=user)
    messages.success(request, "Your password is changed, and you are signed out everywhere else.")
    return redirect("account")


@login_not_required
def reset_password(request: HttpRequest) -> HttpResponse:
    form = ResetForm(posted(request))
    if not form.is_valid():
        return page(request, "accounts/reset.html", form=form, can_mail=settings.MAIL_IS_CONFIGURED)
    accounts.mail_password_link(form.cleaned_data["email"])
    messages.info(request, "If that address has an account, a link for a new password is on its way.")
    return redirect("sign-in")


@login_not_required
def setup(request: HttpRequest, secret: str) -> HttpResponse:
    if User.objects.exists() or not constant_time_compare(secret, accounts.setup_secret()):
        raise Http404
    form = FirstOwnerForm(User(email=request.POST.get("email", "")), posted(request))
    if form.is_valid():
        typed = form.cleaned_data
        try:
            user = accounts.add_first_owner(
                email=typed["email"],
                password=typed["new_password1"],
                organisation_name=typed["organisation"],
                kind=typed["kind"],
            )
        except ValidationError as refusal:
            form.add_error(None, refusal.messages)
        else:
            login(request, user, BACKEND)
            return redirect("portfolio")
    about = "You will own the first organisation, and can invite the others."
    return page(
        request, "accounts/form.html", form=form, title="Welcome to Tonnetrace", about=about, verb="Create and sign in"
    )
