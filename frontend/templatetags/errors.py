from django import forms, template

from frontend.forms.numbers import Number

register = template.Library()


@register.filter
def field_errors(form: forms.BaseForm) -> list[tuple[forms.BoundField, str]]:
    """Return the form's errors as (field, message) pairs.

    Of several ambiguous numbers such as "1,234", only the first is listed: choosing a decimal mark fixes them all.
    """
    doubted = [name for name, field in form.fields.items() if isinstance(field, Number) and field.doubt]
    return [(field, str(error)) for field in form if field.name not in doubted[1:] for error in field.errors]
