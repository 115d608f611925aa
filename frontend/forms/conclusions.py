"""The checklist's form, on which a verifier concludes on all requirements and earlier reviews' FARs at once."""

from collections.abc import Collection, Mapping, Sequence

from django import forms
from django.http import QueryDict

from frontend.forms.fields import Choice, Choices
from frontend.forms.reviews import prose_field
from methodologies.project_file import Fault
from methodologies.trace.document import Json
from monitoring.models import Finding
from monitoring.review.conclusions import Assessment, Means, Verdict, faults_in
from monitoring.values.digests import digest_of

_MEANS = dict(Means.choices)
_OUTCOMES = {Finding.State.CLOSED.value: "Closed", Finding.State.OPEN.value: "Carried forward"}


def _radios(label: str, options: Mapping[str, str], blank: str, initial: str = "") -> Choice:
    field = Choice(label, options, initial=initial)
    field.widget = forms.RadioSelect(choices=[*options.items(), ("", blank)])
    return field


def _note(label: str, initial: str = "") -> forms.Field:
    return prose_field(label, initial=initial, widget=forms.Textarea({"rows": 1}))


def _stamp(assessment: Assessment) -> str:
    return digest_of([assessment.verdict, assessment.means, assessment.note])[:12]


class ChecklistForm(forms.Form):
    """A form that saves only what its user has changed, so that two people can work on one checklist.

    Each requirement has a hidden field with hashes of the assessment, and of the requirement, as the user saw them.
    """

    use_required_attribute = False

    def __init__(
        self,
        requirements: Sequence[Json],
        present: Mapping[str, Assessment],
        carried: Sequence[Finding],
        typed: QueryDict | None,
    ) -> None:
        super().__init__(None if typed is None else typed.copy())
        self._requirements, self._present, self._carried = requirements, present, carried
        for finding in carried:
            self.fields[f"{finding.label}-state"] = _radios(str(finding), _OUTCOMES, "No change")
            self.fields[f"{finding.label}-text"] = _note(str(finding))
        for requirement in requirements:
            name, title, assessment = requirement["id"], requirement["title"], present[requirement["id"]]
            self.fields |= {
                f"{name}-verdict": _radios(title, dict(Verdict.choices), "None yet", assessment.verdict),
                f"{name}-means": Choices(title, _MEANS, initial=list(assessment.means)),
                f"{name}-note": _note(title, assessment.note),
                f"{name}-seen": forms.CharField(widget=forms.HiddenInput, required=False, initial=self._seen(name)),
                f"rest-{requirement['topic']}": Choices("The rest of the group", _MEANS),
            }

    def _seen(self, name: str) -> str:
        assessment = self._present[name]
        return f"{_stamp(assessment)}:{assessment.digest[:12]}"

    def fields_of(self, name: str) -> dict[str, forms.BoundField]:
        """Return the bound fields of a requirement or a FAR, by the last word of their names."""
        return {key.removeprefix(f"{name}-"): self[key] for key in self.fields if key.rpartition("-")[0] == name}

    def assessments(self, doubted: Collection[str]) -> dict[str, Assessment]:
        """Return the assessments that the user has changed, and add an error to any that is refused or out of date.

        Concluding the rest of a group passes over the requirements in `doubted`.
        """
        changed = {}
        for requirement in self._requirements:
            name, cleaned = requirement["id"], self.cleaned_data
            typed = Assessment.of(*(cleaned[f"{name}-{part}"] for part in ("verdict", "means", "note")))
            seen, present = cleaned[f"{name}-seen"], self._present[name]
            is_untouched = seen.partition(":")[0] in ("", _stamp(typed))
            of_the_rest = cleaned[f"rest-{requirement['topic']}"]
            if of_the_rest and seen and not (typed.verdict or present.verdict or name in doubted):
                typed = Assessment.of(Verdict.MET, typed.means or of_the_rest, typed.note)
            elif is_untouched or typed == present:
                continue
            if seen != self._seen(name):
                self.add_error(f"{name}-verdict", f"{self._what_changed(name, seen)} Save again to keep yours.")
                self.data[f"{name}-seen"] = self._seen(name)  # type: ignore[index]
            changed[name] = typed
        self.refuse(list(faults_in(changed, self._present)))
        return changed

    def _what_changed(self, name: str, seen: str) -> str:
        present = self._present[name]
        if seen.partition(":")[2] != present.digest[:12]:
            return "A resubmission has changed this requirement since you opened the page."
        said = [present.verdict_label or "No conclusion", present.means_label, present.note and f"“{present.note}”"]
        return f"{present.user or 'Someone'} has changed this in the meantime. {'. '.join(filter(None, said))}."

    def outcomes(self) -> list[tuple[Finding, str, str]]:
        """Return each FAR that the user has assessed, with its state and the reason. Add errors for what is missing."""
        assessed = []
        for finding in self._carried:
            state, text = (self.cleaned_data[f"{finding.label}-{part}"] for part in ("state", "text"))
            if state and text:
                assessed.append((finding, state, text))
            elif state:
                self.add_error(f"{finding.label}-text", "Give the reason.")
            elif text:
                self.add_error(f"{finding.label}-state", "Choose whether it is closed or carried forward.")
        return assessed

    def refuse(self, faults: Sequence[Fault]) -> None:
        for fault in faults:
            name = "-".join(map(str, fault.location))
            self.add_error(name if name in self.fields else None, fault.message)
