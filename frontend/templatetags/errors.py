from django import forms, template

from frontend.forms.numbers import Number

register = template.Library()


@register.filter
def field_errors(form: forms.BaseForm) -> list[tuple[forms.BoundField, str]]:
    """One answer settles all doubts about the decimal mark, so the first stands for them."""
    doubted = [name for name, field in form.fields.items() if isinstance(field, Number) and field.doubt]
    return [(field, str(error)) for field in form if field.name not in doubted[1:] for error in field.errors]
