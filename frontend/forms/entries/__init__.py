"""A form for each kind of entry. Its class also says where the kind is listed, and how."""

from frontend.forms.entries import buildings, buses, plans, plants, processes, project, supplies, vehicles
from frontend.forms.entries.base import EntryForm

FORMS: dict[str, type[EntryForm]] = {
    form.model.section: form
    for module in (project, supplies, buses, vehicles, processes, buildings, plants, plans)
    for form in vars(module).values()
    if isinstance(form, type) and issubclass(form, EntryForm) and hasattr(form, "model")
}
