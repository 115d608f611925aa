from typing import Any, cast

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest

from frontend.forms.fields import Choice, Tick
from frontend.pages import posted
from projects import proving, two_step
from projects.models import Organisation, User
from projects.sessions import ip_address_of


class SignInForm(auth_forms.AuthenticationForm):
    error_messages = {
        "invalid_login": "The email address or the password is wrong.",
        "inactive": "This account is closed.",
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = "Email address"
        self.fields["username"].widget.input_type = "email"
        self.fields["username"].error_messages["required"] = "Enter your email address."
        self.fields["password"].error_messages["required"] = "Enter your password."


class SetPasswordForm(auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = "At least 10 characters, and not a common one."
        self.fields["new_password2"].label = "New password again"
        self.fields["new_password2"].help_text = ""


class ChangePasswordForm(SetPasswordForm, auth_forms.PasswordChangeForm):
    pass


class CodeField(forms.CharField):
    def __init__(self, help_text: str = "The six digits in your authenticator app, or a recovery code.") -> None:
        super().__init__(
            label="Code",
            help_text=help_text,
            max_length=30,
            error_messages={"required": "Enter the code."},
            widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}),
        )


def check_code(form: forms.BaseForm, request: HttpRequest, user: User) -> None:
    """Verify and consume the one-time sign-in code, adding a form error if it is wrong.

    Do nothing if the form already has errors, so that the code is not wasted.
    """
    if not form.errors:
        try:
            two_step.use_code(user=user, code=form.cleaned_data["code"], ip_address=ip_address_of(request))
        except forms.ValidationError as refusal:
            form.add_error("code", refusal)


class LinkedPasswordForm(SetPasswordForm):
    """The form for setting a password from a mailed link. An account with two-step sign-in must still give a code."""

    def __init__(self, user: User, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(user, *args, **kwargs)
        self._request = request
        self.ending_tokens = proving.tokens_ended_by_proof(user)
        if two_step.is_on(user):
            self.fields["code"] = CodeField()
            if not user.address_is_proven:
                self.fields["disowns_two_step"] = Tick(
                    "Someone else set up this account, so I have no code",
                    "The account then leaves its organisations, whose owners can invite you again.",
                )
                self.fields["code"].required = not self["disowns_two_step"].data

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        if self.cleaned_data.get("disowns_two_step"):
            if organisation := proving.owned_alone(self.user):
                self.add_error(
                    "disowns_two_step",
                    f"This account is the only owner of {organisation}, so it cannot leave. "
                    "Ask whoever runs this installation to prove your address.",
                )
        elif "code" in self.fields:
            check_code(self, self._request, self.user)
        return cleaned

    def save(self, commit: bool = True) -> User:
        proving.set_password_by_link(
            user=self.user,
            password=self.cleaned_data["new_password1"],
            disowns_two_step=bool(self.cleaned_data.get("disowns_two_step")),
        )
        return cast("User", self.user)


class CodeForm(forms.Form):
    code = CodeField()


class PasswordAndCodeForm(forms.Form):
    """A form that asks for the password and a one-time code before two-step sign-in is changed.

    This stops someone who finds a browser left signed in.
    """

    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: HttpRequest, user: User, code: CodeField) -> None:
        super().__init__(posted(request))
        self._request, self._user = request, user
        self.fields["code"] = code

    def clean_password(self) -> None:
        if not authenticate(self._request, username=self._user.email, password=self.cleaned_data["password"]):
            raise forms.ValidationError("The password is wrong.")


class ResetForm(forms.Form):
    email = forms.EmailField(label="Email address", max_length=254)


class FirstOwnerForm(SetPasswordForm):
    field_order = ["email", "organisation", "kind"]

    email = forms.EmailField(label="Your email address", max_length=254)
    organisation = forms.CharField(label="Your organisation", max_length=200)
    kind = Choice("What it does", dict(Organisation.Kind.choices), needed=True)
