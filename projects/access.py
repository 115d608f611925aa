"""Access control: who may see and do what. Pages, the API and services all check through `Actor`."""

from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404

from projects.models import ApiToken, Membership, Organisation, Project, Role, User
from projects.models.people import ProjectLimit


@dataclass(frozen=True)
class Actor:
    """A user in a browser, or a program with one of that user's tokens."""

    user: User
    token: ApiToken | None = None

    @property
    def keys(self) -> dict[str, int]:
        """Return the primary keys of the user and the token, from which a job rebuilds the actor with `of_keys`."""
        return {"user": self.user.pk} | ({"token": self.token.pk} if self.token else {})

    @classmethod
    def of_keys(cls, user: int, token: int | None = None) -> "Actor":
        api_token = ApiToken.objects.filter(pk=token or 0, revoked_at=None).first()
        if token and not api_token:
            raise PermissionDenied("The token that asked for this has been revoked.")
        return cls(User.objects.get(pk=user), api_token)

    @cached_property
    def memberships(self) -> list[Membership]:
        if self.token:
            return [self.token.membership]
        return list(self.user.memberships.select_related("organisation").order_by("organisation__name"))

    def _limits(self, membership: Membership) -> list[ProjectLimit]:
        """Return what limits the actor to chosen projects: `membership`, the actor's token, both or neither."""
        return [grant for grant in (membership, self.token) if grant and not grant.all_projects]

    def is_limited(self, membership: Membership) -> bool:
        return bool(self._limits(membership))

    def reach(self, organisation: str, project: str) -> Q:
        """Return a `Q` that filters any model to the actor's organisations and the projects that they may see.

        The arguments are ORM lookups from that model. For `Project` itself, call `reach("organisation", "pk")`.
        """
        condition = Q(**{f"{organisation}__in": []})
        for membership in self.memberships:
            chosen = (Q(**{f"{project}__in": limit.projects.all()}) for limit in self._limits(membership))
            condition |= Q(*chosen, **{organisation: membership.organisation_id})
        return condition

    def projects(self) -> QuerySet[Project]:
        """Return all projects that the actor may see."""
        return Project.objects.filter(self.reach("organisation", "pk")).select_related("details", "organisation")

    def project(self, project_id: UUID) -> Project:
        """Return the project, or raise `Http404` alike for one that is hidden and for one that does not exist."""
        project = self.projects().filter(pk=project_id).first()
        if project is None:
            raise Http404
        return project

    @property
    def editing_for(self) -> list[Organisation]:
        """Return the developer organisations where the actor is an editor or owner. A read-only token has none."""
        return [
            membership.organisation
            for membership in self.memberships
            if membership.role != Role.VIEWER
            and membership.organisation.kind == Organisation.Kind.DEVELOPER
            and not (self.token and self.token.read_only)
        ]

    @property
    def adding_for(self) -> list[Organisation]:
        """Return the organisations to which the actor may add projects."""
        return [
            organisation for organisation in self.editing_for if not self.is_limited(self.membership(organisation.pk))
        ]

    def may_edit(self, project: Project) -> bool:
        if project.organisation in self.adding_for:
            return True
        return project.organisation in self.editing_for and self.projects().filter(pk=project.pk).exists()

    def require_editing(self, project: Project) -> None:
        self.require_editor(project.organisation)
        if not self.may_edit(project):
            raise PermissionDenied("This project is not among those that you have been given.")

    def require_adding(self, organisation: Organisation | None = None) -> None:
        """Require that the actor may add projects to the organisation, or to any if none is given."""
        self.require_editor(organisation)
        if not (organisation in self.adding_for if organisation else self.adding_for):
            raise PermissionDenied("Members and tokens that are limited to chosen projects cannot add a project.")

    def require_editor(self, organisation: Organisation | None = None) -> None:
        """Require that the actor is an editor or owner of the organisation, or of any if none is given."""
        if self.token and self.token.read_only:
            raise PermissionDenied("This token is read-only.")
        if not (organisation in self.editing_for if organisation else self.editing_for):
            raise PermissionDenied("Only owners and editors of a project developer can add and change projects.")

    def membership(self, organisation_id: int) -> Membership:
        for membership in self.memberships:
            if membership.organisation_id == organisation_id:
                return membership
        raise Http404

    def colleagues(self, membership: Membership) -> QuerySet[Membership]:
        """Return the memberships in `membership.organisation` that the actor may see.

        An actor who is limited to chosen projects sees only themselves and the owners. A consultancy can thus invite
        its clients without showing them to each other.
        """
        members = membership.organisation.memberships.select_related("user")
        return members.filter(Q(role=Role.OWNER) | Q(pk=membership.pk)) if self.is_limited(membership) else members

    def ownership(self, organisation_id: int) -> Membership:
        membership = self.membership(organisation_id)
        if membership.role != Role.OWNER:
            raise PermissionDenied("Only an organisation's owners can do this.")
        return membership
