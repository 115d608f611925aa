"""Signing in, and passwords."""

from django.contrib.auth import views as auth_views
from django.urls import reverse_lazy

from frontend.forms.accounts import SetPasswordForm, SignInForm

sign_in = auth_views.LoginView.as_view(template_name="accounts/sign_in.html", form_class=SignInForm)
sign_out = auth_views.LogoutView.as_view()
set_password = auth_views.PasswordResetConfirmView.as_view(
    template_name="accounts/set_password.html",
    form_class=SetPasswordForm,
    post_reset_login=True,
    success_url=reverse_lazy("portfolio"),
)
