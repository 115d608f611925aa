"""Forms for tokens and invitations."""

from collections.abc import Sequence
from typing import Any

from django import forms

from frontend.forms.fields import Choice, Tick
from projects.models import Membership, Role

ROLES = {
    Role.VIEWER.value: "Viewer: sees everything, and changes nothing",
    Role.EDITOR.value: "Editor: also adds and changes projects",
    Role.OWNER.value: "Owner: also manages the members",
}


class TokenForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="What will use it. The history shows this beside its changes.")

    def __init__(self, *args: Any, memberships: Sequence[Membership]) -> None:
        super().__init__(*args)
        lives = {30: "30 days", 90: "90 days", 365: "A year", 0: "Until it is revoked"}
        self.fields.update(
            membership=Choice("Organisation", {each.pk: each.organisation.name for each in memberships}, needed=True),
            days=Choice("Valid for", lives, needed=True, initial="90"),
            read_only=Tick("It may only read"),
        )


class InvitationForm(forms.Form):
    email = forms.EmailField(label="Email address", max_length=254)
    role = Choice("Role", ROLES, needed=True)
