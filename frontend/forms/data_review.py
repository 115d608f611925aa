"""The forms that answer a warning."""

from collections.abc import Iterator, Mapping, Sequence

from django.core.validators import MaxLengthValidator, ProhibitNullCharactersValidator
from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries.base import ProjectContext
from frontend.forms.fields import Choice, Choices, Evidence, Prose
from methodologies.common.as_json import write_stake
from methodologies.common.days import Span
from methodologies.common.inputs.project import EVIDENCE_HINT, EXPLANATION_HINT
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_some
from monitoring.review.answers import covers_of

_LONGEST_SUBJECT = 200


class ExplanationForm(DocumentForm):
    def __init__(
        self, setting: ProjectContext, warnings: Mapping[str, Json], asked: Sequence[str], typed: QueryDict | None
    ) -> None:
        self._setting, self._warnings, self._asked = setting, warnings, list(asked)
        super().__init__({}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        options = {key: f"{check['message']} {write_stake(check)}" for key, check in self._warnings.items()}
        yield Group(
            "",
            {
                "explanation": Prose("Your explanation", EXPLANATION_HINT, needed=True),
                "evidence": Evidence(self._setting.files, EVIDENCE_HINT),
                "covers": Choices("The warnings that it answers", options, needed=True, initial=self._asked),
            },
            style="ticks",
        )

    def clean_covers(self) -> list[str]:
        if not self._warnings.keys() >= set(self.cleaned_data["covers"]):
            self.add_error("covers", "A warning that was ticked is no longer there. Tick those that it answers now.")
            return []
        return list(self.cleaned_data["covers"])

    def answer(self) -> Json:
        """Return the explanation as a new entry for the project's list of answers."""
        data = self.document()
        warnings = [self._warnings[key] for key in data["covers"]]
        subject = write_some(list(dict.fromkeys(warning["title"] for warning in warnings)))
        if assets := list(dict.fromkeys(asset for warning in warnings for asset in warning["assets"])):
            subject += f": {write_some(assets)}"
        return data | {"subject": subject[:_LONGEST_SUBJECT], "covers": list(dict.fromkeys(covers_of(warnings)))}


class FillForm(DocumentForm):
    """The form that asks why readings are lost, before their gaps are filled with estimates."""

    def __init__(self, typed: QueryDict | None) -> None:
        super().__init__({}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        hint = "It is kept with each estimated reading, and the verifier and the monitoring report show it."
        checks = [ProhibitNullCharactersValidator(), MaxLengthValidator(9000)]
        yield Group("", {"why": Prose("Why the readings are missing", hint, needed=True, validators=checks)})

    @property
    def why(self) -> str:
        return str(self.cleaned_data["why"])


class UnitForm(DocumentForm):
    """The form for correcting readings that were entered in the wrong unit.

    If other months use that unit too, it asks whether to change all such readings or only the warning's months.
    """

    def __init__(
        self, counts: Mapping[str, int], months: Span, unit: str, is_throughout: bool, typed: QueryDict | None
    ) -> None:
        self._options = {
            "months": f"The {write_count(counts['months'], 'reading')} in {unit} {months.during}",
            "all": f"All {write_count(counts['all'], 'reading')} in {unit}, also those before and after",
        }
        self._is_asked, self._likeliest = counts["months"] != counts["all"], "all" if is_throughout else "months"
        super().__init__({}, typed)

    def groups(self) -> Iterator[Group]:
        which = Choice("Which readings have the wrong unit?", self._options, needed=True, initial=self._likeliest)
        yield Group("", {"which": which} if self._is_asked else {})

    @property
    def which(self) -> str:
        return str(self.cleaned_data.get("which", "all"))
