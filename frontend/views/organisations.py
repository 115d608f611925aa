"""The pages of an organisation: its members, its rules for sign-in and reviews, and its security log."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from frontend.forms.people import NO_ROLE, InvitationForm, MemberForm
from frontend.pages import actor_of, page, posted
from frontend.shown.grants import tokens_shown, with_limits
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT, day
from monitoring.review.access import project_titles
from projects import members, security_log, two_step
from projects.models import ApiToken, Role, SecurityEvent

_EVENT_GROUPS = {
    "": "Everything",
    "sign_in": "Sign-ins",
    "account": "Accounts",
    "member": "Members",
    "token": "Tokens",
    "organisation": "Organisation",
}


def _when(event: SecurityEvent) -> Cell:
    made_at = event.made_at
    return Cell(day(made_at).replace(" ", "\xa0"), note=f"{made_at:%H:%M} UTC", value=made_at.isoformat())


_EVENT_COLUMNS: list[Column[SecurityEvent]] = [
    Column("when", "When", _when, order="made_at"),
    Column("what", "What happened", lambda event: Cell(str(event))),
    Column("from", "IP address", lambda event: Cell(event.ip_address or ABSENT, value=event.ip_address), minor=True),
]


@never_cache
def organisation(request: HttpRequest, number: int) -> HttpResponse:
    actor = actor_of(request)
    membership = actor.ownership(number) if request.method == "POST" else actor.membership(number)
    if "strict_reviews" in request.POST:
        return _set_strict_reviews(request, number)
    titles = project_titles(actor, membership.organisation)
    form, invited = InvitationForm(posted(request), titles), {}
    if form.is_valid():
        email, role = form.cleaned_data["email"], form.cleaned_data["role"]
        try:
            link, mailed = members.invite(
                actor=actor, organisation_id=number, email=email, role=role, projects=form.chosen_projects
            )
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            form, invited = InvitationForm(None, titles), {"link": link, "mailed": mailed, "email": email}
    is_owner = membership.role == Role.OWNER
    invitations = membership.organisation.invitations.filter(expires_at__gt=timezone.now()).order_by("email")
    tokens = ApiToken.objects.filter(membership__organisation=membership.organisation, revoked_at=None)
    return page(
        request,
        "accounts/organisation.html",
        organisation=membership.organisation,
        is_owner=is_owner,
        members=with_limits(actor.colleagues(membership).order_by("user__email"), titles),
        with_two_step=is_owner and two_step.members_with_it(membership.organisation),
        invitations=not actor.is_limited(membership) and with_limits(invitations, titles),
        tokens=is_owner and tokens_shown(tokens, titles),
        form=form,
        invited=invited,
        days=members.INVITATION_DAYS,
    )


def _set_strict_reviews(request: HttpRequest, number: int) -> HttpResponse:
    strict = request.POST["strict_reviews"] == "yes"
    members.set_strict_reviews(actor=actor_of(request), organisation_id=number, strict=strict)
    messages.success(request, f"Strict reviews through the API are now {'on' if strict else 'off'}.")
    return redirect("organisation", number)


def set_role(request: HttpRequest, number: int, member: int) -> HttpResponse:
    """Show and change one member's role and projects."""
    actor = actor_of(request)
    organisation = actor.ownership(number).organisation
    membership = get_object_or_404(organisation.memberships, pk=member)
    form = MemberForm(posted(request), project_titles(actor, organisation), membership)
    if form.is_valid():
        role = None if form.cleaned_data["role"] == NO_ROLE else form.cleaned_data["role"]
        try:
            with transaction.atomic():
                members.set_role(actor=actor, organisation_id=number, membership_id=member, role=role)
                if role not in (None, Role.OWNER):
                    members.set_projects(
                        actor=actor, organisation_id=number, membership_id=member, projects=form.chosen_projects
                    )
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            now = f"now {role}{' of all projects' if role == Role.OWNER else ''}" if role else "no longer a member"
            messages.success(request, f"{membership.user} is {now}.")
            if membership.user == actor.user and not role:
                return redirect("account")
            return redirect("organisation", number)
    return page(
        request,
        "accounts/form.html",
        form=form,
        title=str(membership.user),
        about=f"A member of {organisation}. Their API tokens never have more access than they do.",
        verb="Save",
        back=reverse("organisation", args=[number]),
    )


@require_POST
def withdraw(request: HttpRequest, number: int, invitation: int) -> HttpResponse:
    members.withdraw(actor=actor_of(request), organisation_id=number, invitation_id=invitation)
    messages.success(request, "The invitation no longer works.")
    return redirect("organisation", number)


def leave(request: HttpRequest, number: int) -> HttpResponse:
    actor = actor_of(request)
    organisation = actor.membership(number).organisation
    if request.method == "POST":
        try:
            members.leave(actor=actor, organisation_id=number)
        except ValidationError as refusal:
            messages.error(request, refusal.messages[0])
        else:
            messages.success(request, f"You have left {organisation}.")
            return redirect("account")
    about = "You will no longer see its projects, and your tokens for it will end. Your changes stay in its history."
    return page(
        request, "accounts/form.html", title=f"Leave {organisation}", about=about, verb="Leave", back=reverse("account")
    )


@require_POST
def require_two_step(request: HttpRequest, number: int) -> HttpResponse:
    required = request.POST.get("required") == "yes"
    try:
        two_step.set_requirement(actor=actor_of(request), organisation_id=number, required=required)
    except ValidationError as refusal:
        messages.error(request, refusal.messages[0])
    else:
        messages.success(request, f"Two-step sign-in is now {'required' if required else 'optional'}.")
    return redirect("organisation", number)


@require_safe
def log(request: HttpRequest, number: int) -> HttpResponse:
    organisation = actor_of(request).ownership(number).organisation
    group = request.GET.get("about", "")
    group = group if group in _EVENT_GROUPS else ""
    events = organisation.security_events.filter(kind__startswith=group).select_related("by", "about").order_by("-pk")
    return page(
        request,
        "accounts/log.html",
        organisation=organisation,
        groups=[(title, f"?about={key}", key == group) for key, title in _EVENT_GROUPS.items()],
        table=events.exists() and Table(request, "security-log", "Security log", _EVENT_COLUMNS, events),
        days=security_log.KEPT_FOR.days,
    )
