"""A user's own account: their organisations, sessions and tokens."""

from django.contrib import messages
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.forms.people import TokenForm
from frontend.pages import actor_of, page, posted
from frontend.shown.grants import tokens_shown
from frontend.views.invitations import invitation
from frontend.views.organisations import organisation, set_role, withdraw
from projects import accounts, receipts, sessions, two_step
from projects.models import ApiToken

# Release 1 had the views of invitations and organisations here too.
__all__ = [
    "account",
    "end_other_sessions",
    "end_session",
    "invitation",
    "organisation",
    "revoke_token",
    "set_role",
    "withdraw",
]


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    """Show the user's account, and issue tokens. A new token appears only in this response, so there is no redirect."""
    actor, secret, addresses = actor_of(request), None, {}
    form = TokenForm(posted(request), memberships=actor.memberships, actor=actor)
    titles = form.titles
    if form.is_valid():
        sent = f"token-form-{receipts.request_digest([actor.user.pk, list(request.POST.lists())])}"
        if cache.has_key(sent):  # the page was reloaded
            return redirect("account")
        typed, projects = form.cleaned_data, form.chosen_projects
        secret = accounts.issue_token(
            membership=form.chosen_membership,
            name=typed["name"],
            days=typed["days"] or None,
            read_only=bool(typed["read_only"]),
            readings_only=bool(typed["readings_only"]),
            projects=projects,
        )
        cache.set(sent, True, timeout=3600)
        if typed["readings_only"]:  # such a token cannot list projects, so the page gives their API URLs
            for key, title in (projects or titles[form.chosen_membership]).items():
                addresses[request.build_absolute_uri(reverse("api:readings", args=[key]))] = title
        form = TokenForm(memberships=actor.memberships, actor=actor)
    all_titles = {key: title for projects in titles.values() for key, title in projects.items()}
    return page(
        request,
        "accounts/account.html",
        form=form,
        secret=secret,
        addresses=addresses,
        tokens=tokens_shown(ApiToken.objects.filter(membership__user=actor.user), all_titles),
        memberships=actor.memberships,
        has_two_step=two_step.is_on(actor.user),
        sessions=sessions.sessions_of(actor.user),
    )


@require_POST
def revoke_token(request: HttpRequest, number: int) -> HttpResponse:
    actor = actor_of(request)
    token = accounts.revoke_token(actor=actor, token_id=number)
    messages.success(request, f"The token “{token}” no longer works.")
    is_own = token.membership.user_id == actor.user.pk
    return redirect("account") if is_own else redirect("organisation", token.membership.organisation_id)


@require_POST
def end_session(request: HttpRequest, number: int) -> HttpResponse:
    own_sessions = actor_of(request).user.browser_sessions
    ended = get_object_or_404(own_sessions, pk=number)
    sessions.end_sessions(own_sessions.filter(pk=ended.pk))
    messages.success(request, f"{ended} is signed out.")
    return redirect("account")


@require_POST
def end_other_sessions(request: HttpRequest) -> HttpResponse:
    sessions.end_other_sessions(request, actor_of(request).user)
    messages.success(request, "You are signed out everywhere else.")
    return redirect("account")
