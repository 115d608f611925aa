"""Users, their organisations, and the tokens with which programs act for them."""

import hashlib
from collections.abc import Iterable
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)  # in lower case
    is_active = models.BooleanField(default=True)
    # Until the address's holder has proven it, the user's inviter may know the password. See `projects.proving`.
    address_is_proven = models.BooleanField(default=False)
    erased_at = models.DateTimeField(null=True, blank=True)

    objects = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return f"Erased user {self.pk}" if self.erased_at else self.email


class Organisation(models.Model):
    class Kind(models.TextChoices):
        DEVELOPER = "developer", "Project developer"
        VERIFIER = "verifier", "Verifier"

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    requires_two_step = models.BooleanField(default=False)
    # Whether a review's gates on completeness and independence hold for API tokens too. They always do in the browser.
    strict_reviews = models.BooleanField(default=False)
    removed_at = models.DateTimeField(null=True, blank=True)  # a removed verifier's name is kept for its reviews

    class Meta:
        constraints = [models.UniqueConstraint(Lower("name"), name="organisation_name")]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    OWNER = "owner"
    EDITOR = "editor"
    VIEWER = "viewer"


class ProjectLimit(models.Model):
    """A base for memberships, tokens and invitations, which give access to `all_projects` or only to `projects`.

    `all_projects` includes future projects. In a verifier's organisation, it covers the projects that the verifier is
    engaged to review.
    """

    all_projects = models.BooleanField(default=True)
    projects = models.ManyToManyField("projects.Project", related_name="+")

    class Meta:
        abstract = True

    def limit_to(self, projects: Iterable[UUID] | None) -> None:
        """Grant only these projects, or all of them if None is given."""
        self.all_projects = projects is None
        self.save(update_fields=["all_projects"])
        self.projects.set(projects or ())  # type: ignore[arg-type]


class Membership(ProjectLimit):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"


class ApiToken(ProjectLimit):
    """A token with which a program acts for one user in one organisation, within their rights. It is stored hashed."""

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=200)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=False)
    readings_only = models.BooleanField(default=False)  # it can add readings, and neither read nor change anything
    issued_by_operator = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)
    last_used_on = models.DateField(null=True)

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def rights(self) -> str:
        if self.readings_only:
            return "only sends readings"
        return "only reads" if self.read_only else "reads and writes"


class Invitation(ProjectLimit):
    """An open invitation to join an organisation. The row is deleted when the invitation is accepted or withdrawn."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="invitations")
    invited_by = models.ForeignKey(Membership, models.CASCADE, related_name="+")  # deleted if the inviter leaves
    email = models.EmailField()
    role = models.CharField(max_length=20, choices=Role)
    digest = models.CharField(max_length=64, unique=True)  # of the link that the inviter is shown
    mailed_digest = models.CharField(max_length=64, unique=True, null=True)  # of the link that only the address gets
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.email


def secret_digest(secret: str) -> str:
    """Return the hash under which a secret is stored. A fast hash will do, since these secrets are random."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
