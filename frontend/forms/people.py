"""Forms for tokens, invitations and members' rights."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any
from uuid import UUID

from django import forms
from django.http import QueryDict

from frontend.forms.fields import Choice, Choices, Tick
from monitoring.review.access import project_titles
from projects.access import Actor
from projects.accounts import ChosenProjects
from projects.models import Membership, Organisation, Role

ROLES = {
    Role.VIEWER.value: "Viewer: sees projects, and changes nothing",
    Role.EDITOR.value: "Editor: also changes projects",
    Role.OWNER.value: "Owner: also manages the members",
}
NO_ROLE = "none"


class ProjectLimitForm(forms.Form):
    """A form that asks whether access is to all projects or to chosen ones.

    If a POST omits that answer (the `scope` field), the initial answer and the initially chosen projects are kept.
    """

    def __init__(
        self,
        typed: QueryDict | None = None,
        titles: Mapping[UUID, str] = MappingProxyType({}),
        initial: dict[str, Any] | None = None,
    ) -> None:
        initial = {"scope": "all"} | (initial or {})
        if typed is not None and "scope" not in typed:
            typed = typed.copy()
            typed["scope"] = initial["scope"]
            typed.setlist("projects", initial.get("projects", []))
        super().__init__(typed, initial=initial)
        self._titles = titles
        scopes = {"all": "All projects, also future ones", "chosen": "Only chosen projects"}
        self.fields["scope"] = Choice("Projects", scopes, needed=True)
        if titles:
            options = {str(key): title for key, title in titles.items()}
            self.fields["projects"] = Choices("Chosen projects", options, when=("scope", ("chosen",)))

    def clean(self) -> None:
        """Refuse ticked projects while the scope stays "all", since the user would think that they limit access."""
        if self.cleaned_data.get("scope") == self.initial["scope"] == "all" and self.cleaned_data.get("projects"):
            self.add_error("scope", "Choose “Only chosen projects”, or clear the ticks below.")

    @property
    def chosen_projects(self) -> ChosenProjects:
        if self.cleaned_data["scope"] == "all":
            return None
        ticked = self.cleaned_data.get("projects") or ()
        return {key: title for key, title in self._titles.items() if str(key) in ticked}


class TokenForm(ProjectLimitForm):
    name = forms.CharField(
        max_length=200,
        help_text="The program that will use it. A project's history shows this name beside that program's changes.",
    )

    def __init__(
        self, typed: QueryDict | None = None, *, memberships: Sequence[Membership], actor: Actor | None = None
    ) -> None:
        """Build the form, offering the projects that the actor can see through each of the memberships."""
        self.titles = {member: project_titles(actor, member.organisation) if actor else {} for member in memberships}
        super().__init__(
            typed,
            {
                key: f"{title} ({membership.organisation})" if len(memberships) > 1 else title
                for membership, projects in self.titles.items()
                for key, title in projects.items()
            },
        )
        lives = {30: "30 days", 90: "90 days", 365: "A year", 0: "Until it is revoked"}
        self.fields.update(
            membership=Choice("Organisation", {item.pk: item.organisation.name for item in memberships}, needed=True),
            days=Choice("Valid for", lives, needed=True, initial="90"),
            read_only=Tick("It may only read"),
            readings_only=Tick(
                "It may only send readings", "For a supplier of data, who then sees nothing of the project."
            ),
        )
        self.order_fields(["name", "membership", "days", "read_only", "readings_only"])

    @property
    def chosen_membership(self) -> Membership:
        return next(membership for membership in self.titles if membership.pk == self.cleaned_data["membership"])

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        membership, projects = self.chosen_membership, self.chosen_projects
        if self.cleaned_data["readings_only"]:
            if self.cleaned_data["read_only"]:
                self.add_error("readings_only", "A token cannot both only read and only send.")
            elif membership.role == Role.VIEWER or membership.organisation.kind != Organisation.Kind.DEVELOPER:
                self.add_error("readings_only", f"Your role in {membership.organisation} cannot add readings.")
        if projects is not None and not (projects and projects.keys() <= self.titles[membership].keys()):
            self.add_error("scope", f"Choose one or more projects of {membership.organisation}, and of no other.")


class InvitationForm(ProjectLimitForm):
    email = forms.EmailField(label="Email address", max_length=254)
    role = Choice("Role", ROLES, needed=True)


class MemberForm(ProjectLimitForm):
    role = Choice("Role", ROLES | {NO_ROLE: "No longer a member"}, needed=True)

    def __init__(self, typed: QueryDict | None, titles: Mapping[UUID, str], member: Membership) -> None:
        initial: dict[str, Any] = {"role": member.role}
        if not member.all_projects:
            initial |= {
                "scope": "chosen",
                "projects": [str(key) for key in member.projects.values_list("pk", flat=True)],
            }
        super().__init__(typed, titles, initial)
