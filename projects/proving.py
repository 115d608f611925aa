"""Proving that an account belongs to the holder of its email address.

An owner who invites an address is shown the link, and so may be the one who sets the password. That is harmless inside
their own organisation. Before the account joins another, its address must be proven: by a link that was mailed only to
that address, or by the operator. Proof ends every means of access that an earlier holder of the account had.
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
    """Return an organisation that would have no owner without the user, if there is one."""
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
    """Prove an address on the operator's word. Its holder then needs a password link."""
    if not user.address_is_proven:
        _prove(user, None, ApiToken.objects.filter(membership__user=user, revoked_at=None))
        two_step.turn_off(user=user, by=None)


@transaction.atomic
def set_password_by_link(*, user: User, password: str, disowns_two_step: bool = False) -> None:
    """Set the password for someone who has a link that was mailed to the address, or that the operator gave them.

    Where two-step sign-in is on, the caller has checked a code, unless the user says that someone else turned it on.
    The account then leaves its organisations, because a mailbox alone must not open what a second step guards.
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
