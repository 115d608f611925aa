"""The models of who is signed in, and of each organisation's security log."""

from django.contrib.sessions.models import Session
from django.db import models

from projects.models.people import Organisation, User


class BrowserSession(models.Model):
    """A record of who is signed in to a Django session, and from which IP address and browser."""

    session = models.OneToOneField(Session, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="browser_sessions")
    signed_in_at = models.DateTimeField(auto_now_add=True)
    ip_address = models.CharField(max_length=64)
    browser = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.browser


class SecurityEvent(models.Model):
    """A line of an organisation's security log. Users are foreign keys, not text, so that they can be erased."""

    class Kind(models.TextChoices):
        SIGNED_IN = "sign_in.done", "{by} signed in."
        WRONG_PASSWORD = "sign_in.password", "A wrong password was given for {about}."
        WRONG_CODE = "sign_in.code", "A wrong code of two-step sign-in was given for {about}."
        RECOVERY_CODE_USED = "sign_in.recovery", "{by} used a recovery code."
        PASSWORD_SET = "account.password", "{by} set a new password."
        ADDRESS_PROVEN = "account.proven", "{by} proved the address {about}, which ended its password and tokens."
        TWO_STEP_ON = "account.two_step_on", "{by} turned two-step sign-in on."
        TWO_STEP_OFF = "account.two_step_off", "{by} turned two-step sign-in off for {about}."
        INVITED = "member.invited", "{by} invited {about} as {detail}."
        INVITATION_WITHDRAWN = "member.withdrawn", "{by} withdrew the invitation of {about}."
        JOINED = "member.joined", "{by} joined as {detail}."
        ADDED = "member.added", "{by} added {about} as {detail}."
        ROLE_CHANGED = "member.role", "{by} made {about} {detail}."
        REMOVED = "member.removed", "{by} removed {about}."
        LEFT = "member.left", "{by} left."
        TOKEN_MADE = "token.made", "{by} made the token {detail}."
        TOKEN_ISSUED = "token.issued", "{by} gave {about} the token {detail}."
        TOKEN_REVOKED = "token.revoked", "{by} revoked the token {detail} of {about}."
        TWO_STEP_RULE = "organisation.two_step", "{by} made two-step sign-in {detail}."
        REVIEW_RULE = "organisation.reviews", "{by} turned strict reviews through the API {detail}."
        PROJECT_DELETED = "organisation.project", "{by} deleted the project {detail}."

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="security_events")
    kind = models.CharField(max_length=40)  # a `Kind`, as "group.name", such as "member.joined"
    made_at = models.DateTimeField(auto_now_add=True, db_index=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # null for the operator
    about = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    email = models.EmailField(blank=True)  # in place of `about`, for an invitation
    detail = models.TextField(blank=True)
    ip_address = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        about = self.about or self.email or "an erased address"
        return self.Kind(self.kind).label.format(by=self.by or "The operator", about=about, detail=self.detail)
