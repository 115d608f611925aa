"""Two-step sign-in, by an authenticator app (TOTP) or a recovery code.

django-otp checks the codes. It takes each only once, and doubles the pause after each wrong one.
"""

import re
from base64 import b32encode

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from methodologies.trace.wording import write_count
from projects.access import Actor
from projects.models import Organisation, User
from projects.security_log import Kind, log, log_for_account

RECOVERY_CODES = 10
_WRONG = "This code is wrong, or has been used. If it is from your app, check that the phone's clock is right."


def is_on(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user).exists())


def required_by(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.filter(memberships__user=user, requires_two_step=True).order_by("name")


def app_settings(user: User, key: str) -> tuple[str, str]:
    """Return the hexadecimal TOTP `key` as an `otpauth://` URL for a QR code, and as base32 text for typing in."""
    device = TOTPDevice(user=user, key=key)
    return device.config_url, " ".join(re.findall("....", b32encode(device.bin_key).decode()))


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


@transaction.atomic
def turn_on(*, user: User, key: str, code: str) -> list[str]:
    """Turn on two-step sign-in, and return new recovery codes. Raise `ValidationError` unless the code fits the key."""
    _forget_devices(user)
    if not TOTPDevice(user=user, name="Authenticator app", key=key).verify_token(_plain(code)):
        raise ValidationError(_WRONG)
    log_for_account(user, Kind.TWO_STEP_ON, by=user)
    return new_recovery_codes(user)


@transaction.atomic
def turn_off(*, user: User, by: User | None) -> None:
    """Delete the user's TOTP device and recovery codes. `by` is who did it, or None for the server's operator."""
    if is_on(user):
        log_for_account(user, Kind.TWO_STEP_OFF, by=by)
    _forget_devices(user)


def _forget_devices(user: User) -> None:
    for model in (TOTPDevice, StaticDevice):
        model.objects.filter(user=user).delete()


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    """Create and return recovery codes that replace the user's earlier ones. Each code works once."""
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="Recovery codes")
    codes = [device.token_set.create(token=StaticToken.random_token()).token for _ in range(RECOVERY_CODES)]
    return [f"{code[:4]}-{code[4:]}" for code in codes]


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


def use_code(*, user: User, code: str, ip_address: str = "") -> None:
    """Use up a code from the user's app, or one of their recovery codes. Raises `ValidationError`."""
    code = _plain(code)
    is_recovery = not re.fullmatch("[0-9]{6}", code)
    with transaction.atomic():  # committed before any error is raised, so that a wrong code is counted
        device = (StaticDevice if is_recovery else TOTPDevice).objects.select_for_update().filter(user=user).first()
        is_allowed, why_not = device.verify_is_allowed() if device else (True, None)
        is_right = is_allowed and device and device.verify_token(code)
        if is_allowed and (is_recovery or not is_right):
            kind = Kind.RECOVERY_CODE_USED if is_right else Kind.WRONG_CODE
            log_for_account(user, kind, by=user, ip_address=ip_address)
    if why_not:
        seconds = int((why_not["locked_until"] - timezone.now()).total_seconds()) + 1
        raise ValidationError(f"The last code was wrong. Wait {write_count(seconds, 'second')}, and try again.")
    if not is_right:
        raise ValidationError(_WRONG)


@transaction.atomic
def set_requirement(*, actor: Actor, organisation_id: int, required: bool) -> None:
    """Set whether the organisation's members must use two-step sign-in. Raises `ValidationError`."""
    organisation = actor.ownership(organisation_id).organisation
    if required and not is_on(actor.user):
        raise ValidationError("Turn on two-step sign-in for your own account first.")
    if organisation.requires_two_step != required:
        organisation.requires_two_step = required
        organisation.save(update_fields=["requires_two_step"])
        log(organisation, Kind.TWO_STEP_RULE, by=actor.user, detail="required" if required else "optional")


def members_with_it(organisation: Organisation) -> set[int]:
    """Return the primary keys of the organisation's users who have two-step sign-in."""
    return set(TOTPDevice.objects.filter(user__memberships__organisation=organisation).values_list("user", flat=True))
