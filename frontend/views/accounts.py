"""Signing in, passwords, and the first owner."""

import unicodedata
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.crypto import constant_time_compare

from frontend.forms.accounts import ChangePasswordForm, FirstOwnerForm, ResetForm, SetPasswordForm, SignInForm
from frontend.pages import actor_of, page, posted
from projects import accounts
from projects.models import User

BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(is_empty=not User.objects.exists(), **kwargs)


sign_out = login_not_required(auth_views.LogoutView.as_view())
set_password = auth_views.PasswordResetConfirmView.as_view(
    template_name="accounts/set_password.html",
    form_class=SetPasswordForm,
    post_reset_login=True,
    post_reset_login_backend=BACKEND,
    success_url=reverse_lazy("portfolio"),
)


def address_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Failures count against an address however it is spelt."""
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
    update_session_auth_hash(request, form.save())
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
