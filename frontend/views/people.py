"""A user's own account and tokens, and an organisation's members."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.forms.accounts import SetPasswordForm
from frontend.forms.people import InvitationForm, TokenForm
from frontend.pages import actor_of, page, posted
from frontend.views.accounts import BACKEND
from projects import accounts, members, receipts
from projects.models import ApiToken, Role, User


def _tokens(**whose: Any) -> list[ApiToken]:
    tokens = ApiToken.objects.filter(**whose).select_related("membership__organisation", "membership__user")
    return list(tokens.order_by("-created_at"))


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    """A new token is in this reply and nowhere else, so there is no redirect."""
    actor, secret = actor_of(request), None
    form = TokenForm(posted(request), memberships=actor.memberships)
    if form.is_valid():
        if not cache.add(f"token-form-{receipts.request_digest([actor.user.pk, request.POST])}", True, timeout=3600):
            return redirect("account")  # the page was reloaded
        typed = form.cleaned_data
        membership = next(each for each in actor.memberships if each.pk == typed["membership"])
        secret = accounts.issue_token(
            membership=membership, name=typed["name"], read_only=bool(typed["read_only"]), days=typed["days"] or None
        )
        form = TokenForm(None, memberships=actor.memberships)
    tokens = _tokens(membership__user=actor.user)
    return page(
        request, "accounts/account.html", form=form, secret=secret, tokens=tokens, memberships=actor.memberships
    )


@require_POST
def revoke_token(request: HttpRequest, number: int) -> HttpResponse:
    actor = actor_of(request)
    token = accounts.revoke_token(actor=actor, token_id=number)
    messages.success(request, f"The token “{token}” no longer works.")
    is_own = token.membership.user_id == actor.user.pk
    return redirect("account") if is_own else redirect("organisation", token.membership.organisation_id)


@never_cache
def organisation(request: HttpRequest, number: int) -> HttpResponse:
    actor = actor_of(request)
    own = actor.ownership(number) if request.method == "POST" else actor.membership(number)
    form, invited = InvitationForm(posted(request)), {}
    if form.is_valid():
        try:
            link, mailed = members.invite(actor=actor, organisation_id=number, **form.cleaned_data)
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            form, invited = InvitationForm(), {"link": link, "mailed": mailed, "email": form.cleaned_data["email"]}
    is_owner = own.role == Role.OWNER
    return page(
        request,
        "accounts/organisation.html",
        organisation=own.organisation,
        is_owner=is_owner,
        members=own.organisation.memberships.select_related("user").order_by("user__email"),
        invitations=own.organisation.invitations.filter(expires_at__gt=timezone.now()).order_by("email"),
        tokens=is_owner and _tokens(membership__organisation=own.organisation, revoked_at=None),
        roles=Role.choices,
        form=form,
        invited=invited,
        days=members.INVITATION_DAYS,
    )


@require_POST
def set_role(request: HttpRequest, number: int, member: int) -> HttpResponse:
    actor, role = actor_of(request), request.POST.get("role")
    actor.ownership(number)
    try:
        if role not in (*Role.values, "none"):
            raise ValidationError("Choose a role.")
        changed = members.set_role(
            actor=actor, organisation_id=number, membership_id=member, role=None if role == "none" else role
        )
    except ValidationError as refusal:
        messages.error(request, refusal.messages[0])
        return redirect("organisation", number)
    messages.success(request, f"{changed.user} is {'no longer a member' if role == 'none' else f'now {role}'}.")
    return redirect("account") if changed.user == actor.user and role == "none" else redirect("organisation", number)


@require_POST
def withdraw(request: HttpRequest, number: int, invitation: int) -> HttpResponse:
    members.withdraw(actor=actor_of(request), organisation_id=number, invitation_id=invitation)
    messages.success(request, "The invitation no longer works.")
    return redirect("organisation", number)


@login_not_required
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    found = members.open_invitation(secret)
    if found is None:
        message = "It has been used, has been withdrawn or has expired. Ask an owner of the organisation for a new one."
        return page(request, "error.html", status=404, title="This invitation no longer works", message=message)
    existing = User.objects.filter(email=found.email).first()
    if existing and request.user != existing:
        messages.info(request, f"Sign in as {found.email} to accept the invitation.")
        return redirect_to_login(request.path)
    form = None if existing else SetPasswordForm(User(email=found.email), posted(request))
    if request.method == "POST" and (form is None or form.is_valid()):
        user = members.accept(invitation=found, password=form.cleaned_data["new_password1"] if form else "")
        if form and user.check_password(form.cleaned_data["new_password1"]):
            login(request, user, BACKEND)
        return redirect("portfolio")
    title, about = f"Join {found.organisation}", f"{found.email} is invited as {found.role}."
    return page(request, "accounts/form.html", form=form, title=title, about=about, verb="Accept the invitation")
