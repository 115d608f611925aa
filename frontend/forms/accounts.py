from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms

from frontend.forms.fields import Choice
from projects.models import Organisation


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


class ResetForm(forms.Form):
    email = forms.EmailField(label="Email address", max_length=254)


class FirstOwnerForm(SetPasswordForm):
    field_order = ["email", "organisation", "kind"]

    email = forms.EmailField(label="Your email address", max_length=254)
    organisation = forms.CharField(label="Your organisation", max_length=200)
    kind = Choice("What it does", dict(Organisation.Kind.choices), needed=True)
