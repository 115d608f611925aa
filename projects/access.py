"""Who may see and do what. Pages, the API and services all ask here."""

from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404

from projects.models import ApiToken, Membership, Organisation, Project, Role, User


@dataclass(frozen=True)
class Actor:
    """A user in a browser, or a program with one of that user's tokens."""

    user: User
    token: ApiToken | None = None

    @property
    def keys(self) -> dict[str, int]:
        """For a job that acts for it later."""
        return {"user": self.user.pk} | ({"token": self.token.pk} if self.token else {})

    @classmethod
    def of_keys(cls, user: int, token: int | None = None) -> "Actor":
        found = ApiToken.objects.filter(pk=token or 0, revoked_at=None).first()
        if token and not found:
            raise PermissionDenied("The token that asked for this has been revoked.")
        return cls(User.objects.get(pk=user), found)

    @cached_property
    def memberships(self) -> list[Membership]:
        if self.token:
            return [self.token.membership]
        return list(self.user.memberships.select_related("organisation").order_by("organisation__name"))

    def projects(self) -> QuerySet[Project]:
        """All that the actor may see."""
        organisations = [membership.organisation_id for membership in self.memberships]
        return Project.objects.filter(organisation__in=organisations).select_related("details", "organisation")

    def project(self, project_id: UUID) -> Project:
        """A stranger cannot tell a project that is hidden from one that does not exist."""
        project = self.projects().filter(pk=project_id).first()
        if project is None:
            raise Http404
        return project

    @property
    def editing_for(self) -> list[Organisation]:
        """The organisations whose projects the actor may create and change."""
        return [
            membership.organisation
            for membership in self.memberships
            if membership.role != Role.VIEWER
            and membership.organisation.kind == Organisation.Kind.DEVELOPER
            and not (self.token and self.token.read_only)
        ]

    def may_edit(self, project: Project) -> bool:
        return project.organisation in self.editing_for

    def require_editor(self, organisation: Organisation | None = None) -> None:
        """Of that organisation or, with none, of any."""
        if self.token and self.token.read_only:
            raise PermissionDenied("This token is read-only.")
        if not (organisation in self.editing_for if organisation else self.editing_for):
            raise PermissionDenied("Only owners and editors of a project developer can add and change projects.")

    def membership(self, organisation_id: int) -> Membership:
        for membership in self.memberships:
            if membership.organisation_id == organisation_id:
                return membership
        raise Http404

    def ownership(self, organisation_id: int) -> Membership:
        membership = self.membership(organisation_id)
        if membership.role != Role.OWNER:
            raise PermissionDenied("Only an organisation's owners can manage its members.")
        return membership
