"""Email verification: proving that an account belongs to the person who receives mail at its address.

An owner who invites someone sees the invitation link, and so could accept it and choose the password themselves. That
is harmless inside their own organisation. Before the account joins another, its address must be proven: by a link that
was mailed only to that address, or by the server's operator. Proving resets the password, ends sessions and revokes
tokens, which locks the inviter out.
"""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from projects import two_step
from projects.models import ApiToken, Membership, Organisation, Role, User
from projects.security_log import Kind, log_for_account
from projects.sessions import end_sessions


def tokens_ended_by_proof(user: User) -> QuerySet[ApiToken]:
    """Return the tokens that are revoked when the user proves their address by a password link.

    Tokens that the operator issued are spared, since `adduser` prints one together with the link.
    """
    tokens = ApiToken.objects.filter(membership__user=user, revoked_at=None, issued_by_operator=False)
    return tokens.none() if user.address_is_proven else tokens.order_by("name")


def owned_alone(user: User) -> Organisation | None:
    """Return an organisation of which the user is the only owner, or None."""
    owners = Membership.objects.filter(role=Role.OWNER)
    owned = Organisation.objects.filter(memberships__in=owners.filter(user=user))
    return owned.exclude(memberships__in=owners.exclude(user=user)).first()


def _prove(user: User, by: User | None, tokens: QuerySet[ApiToken]) -> None:
    tokens.update(revoked_at=timezone.now())
    end_sessions(user.browser_sessions.all())
    user.address_is_proven = True
    user.set_unusable_password()
    user.save()
    log_for_account(user, Kind.ADDRESS_PROVEN, by=by)


@transaction.atomic
def prove_as_operator(user: User) -> None:
    """Mark an unproven address as proven, because the server's operator vouches for it.

    This removes the account's password, sessions, tokens and two-step sign-in, so the user needs a new password link.
    """
    if not user.address_is_proven:
        _prove(user, None, ApiToken.objects.filter(membership__user=user, revoked_at=None))
        two_step.turn_off(user=user, by=None)


@transaction.atomic
def set_password_by_link(*, user: User, password: str, disowns_two_step: bool = False) -> None:
    """Set a password from a password link, mark the address as proven, and end the user's sessions.

    If two-step sign-in is on, the caller must check a code first. The exception is `disowns_two_step`, by which the
    user of an unproven account says that someone else turned it on. It is then turned off and the account loses all its
    memberships, so that access to a mailbox is never enough to reach data that two-step sign-in protects.
    """
    if not user.address_is_proven:
        _prove(user, user, tokens_ended_by_proof(user))
        if disowns_two_step:
            two_step.turn_off(user=user, by=user)
            log_for_account(user, Kind.LEFT, by=user)
            user.memberships.all().delete()
    user.set_password(password)
    user.save()
    end_sessions(user.browser_sessions.all())
    log_for_account(user, Kind.PASSWORD_SET, by=user)
