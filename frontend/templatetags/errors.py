from django import forms, template

from frontend.forms.numbers import Number

register = template.Library()


@register.filter
def field_errors(form: forms.BaseForm) -> list[tuple[forms.BoundField, str]]:
    """Return each error with its field, but only one about the decimal mark, since one answer settles them all."""
    doubted = [name for name, field in form.fields.items() if isinstance(field, Number) and field.doubt]
    return [(field, str(error)) for field in form if field.name not in doubted[1:] for error in field.errors]
