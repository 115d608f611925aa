"""Accepting an invitation."""

import shlex

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache

from frontend.forms.accounts import LinkedPasswordForm, SetPasswordForm
from frontend.pages import page, posted
from frontend.views.accounts import BACKEND
from projects import members
from projects.models import Invitation, User
from projects.models.people import secret_digest


@login_not_required
@never_cache
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    invited = members.open_invitation(secret)
    if invited is None:
        message = "It has been used, has been withdrawn or has expired. Ask an owner of the organisation for a new one."
        return page(request, "error.html", status=404, title="This invitation no longer works", message=message)
    user = User.objects.filter(email=invited.email).first()
    by_mailed_link = secret_digest(secret) == invited.mailed_digest
    if user is None:
        return _as_new_account(request, invited, by_mailed_link=by_mailed_link)
    if user.address_is_proven:
        return _as_proven_account(request, invited, user)
    if by_mailed_link:
        return _proving_the_address(request, invited, user)
    command = shlex.join(["tonnetrace", "proveaddress", invited.email])  # an address can hold shell metacharacters
    return page(
        request, "accounts/unproven.html", invitation=invited, command=command, can_mail=settings.MAIL_IS_CONFIGURED
    )


def _as_new_account(request: HttpRequest, invited: Invitation, *, by_mailed_link: bool) -> HttpResponse:
    form = SetPasswordForm(User(email=invited.email), posted(request))
    if not form.is_valid():
        return _page(request, invited, form)
    password = form.cleaned_data["new_password1"]
    with transaction.atomic():
        user = members.accept(invitation=invited, password=password, by_mailed_link=by_mailed_link)
        if user.check_password(password):  # false if the account was made a moment ago by other means
            login(request, user, BACKEND)
    return redirect("portfolio")


def _as_proven_account(request: HttpRequest, invited: Invitation, user: User) -> HttpResponse:
    if request.user != user:
        messages.info(request, f"Sign in as {invited.email} to accept the invitation.")
        return redirect_to_login(request.path)
    if request.method != "POST":
        return _page(request, invited, None)
    members.accept(invitation=invited)
    return redirect("portfolio")


def _proving_the_address(request: HttpRequest, invited: Invitation, user: User) -> HttpResponse:
    form = LinkedPasswordForm(user, posted(request), request=request)
    if not form.is_valid():
        more = (
            " This address has an account already. Set a new password for it, since someone else may know the old one."
        )
        return _page(request, invited, form, more)
    with transaction.atomic():
        form.save()
        members.accept(invitation=invited)
        login(request, user, BACKEND)
    return redirect("portfolio")


def _page(request: HttpRequest, invited: Invitation, form: SetPasswordForm | None, more: str = "") -> HttpResponse:
    title, about = f"Join {invited.organisation}", f"{invited.email} is invited as {invited.role}.{more}"
    return page(request, "accounts/form.html", form=form, title=title, about=about, verb="Accept the invitation")
