"""The forms for a project's details, periods and declarations."""

from collections.abc import Iterator
from datetime import date

from frontend.forms.document import Group
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.fields import Choice, Day, Field, Prose, Text, Tick
from frontend.forms.numbers import Quantity, Whole
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.plans import Tonnes
from methodologies.trace.document import Json
from monitoring.models import Period
from projects.models import Answer, Declaration, Details, Scrapped

_REGIONS = {
    "usa_canada": "USA and Canada",
    "eastern_europe_fsu": "Eastern Europe and the former USSR",
    "western_europe": "Western Europe",
    "rest_of_world": "Rest of the world",
}
_NARRATIVE = {
    "implementation": ("Implementation", "What was built and run in this period, and any events that affected it."),
    "changes": ("Changes to the design", "Any deviation from what was validated, or that there was none."),
    "monitoring": ("Monitoring system", "Who reads what, how it is recorded, and how it is checked."),
    "sampling": ("Sampling", "How any sample was drawn and surveyed."),
    "comparison": ("Difference from the estimate", "What lies behind the causes that the report lists."),
}


def detail_groups() -> Iterator[Group]:
    yield Group(
        "",
        {
            "name": Text("Project name", needed=True),
            "description": Prose("Description"),
            "start_date": Day("Start date", "When the project activity began. No asset starts before it.", needed=True),
        },
    )
    yield Group(
        "Crediting period",
        {
            "crediting_period.start": Day("First day", needed=True),
            "crediting_period.years": Whole(
                "Length", "Up to 7 if it can be renewed, or up to 10 if it is the only one.", unit="years", needed=True
            ),
            "crediting_period.number": Choice(
                "Renewal", {1: "None: the first", 2: "The second", 3: "The third"}, empty="Not renewed"
            ),
        },
    )
    yield Group(
        "Scheme",
        {
            "programme": Tick("It is part of a programme of activities", "Upstream leakage then counts."),
            "programme_name": Text(
                "Name of the programme", "Projects with the same one are its components.", when=("programme", ("on",))
            ),
            "gas_region": Choice(
                "Where the gas comes from",
                _REGIONS,
                "It sets the upstream methane of natural gas.",
                empty="Not stated: rest of the world",
                when=("programme", ("on",)),
            ),
            "gwp": Choice(
                "Warming potentials",
                {"AR4": "AR4 for all years", "AR5": "AR5 for all years"},
                "Choose a set only if the crediting scheme prescribes one.",
                empty="By year, as under the CDM",
            ),
            "made_up": Tick("The data is made up", "For a trial or a lesson. Every page then says so."),
        },
    )


EXPLANATION_HINT = "Say why the figures are right as they are. The verifier reads this beside the warning."
EVIDENCE_HINT = "Such as a workshop record, a timetable or a supplier's letter."


class DetailsForm(EntryForm):
    model = Details
    step = "details"
    evidence_hint = "Files about the project as a whole, such as its design document."

    def own_groups(self) -> Iterator[Group]:
        yield from detail_groups()
        if self.stored.keys() & {"deficit"} or self.stored.get("crediting_period", {}).get("number", 1) > 1:
            yield Group("", {"deficit": Quantity("Deficit from the earlier crediting period", Tonnes)})
        narrative: dict[str, Field] = {
            "narrative.reference": Text("Reference number", "With the crediting scheme."),
            "narrative.location": Prose("Location"),
            "narrative.participants": Prose("Participants", "The organisations that take part, and their roles."),
            "narrative.technology": Prose("Technology and measures"),
        }
        yield Group("For the reports", narrative)

    def finished(self, data: Json) -> Json:
        """Taking the tick away leaves the programme."""
        return data if data.get("programme") else {key: each for key, each in data.items() if key != "programme_name"}


class ScrappedForm(EntryForm):
    model = Scrapped
    step = "assets"
    about = "The scrapping register. A row counts once it has evidence."
    listed = ("equipment", "date", "units", "monitor")
    copied = ("date", "monitor")
    evidence_hint = "The certificate of destruction, or the monitor's report."

    @classmethod
    def applies(cls, setting: ProjectContext) -> bool:
        asks = any(each.id == "scrapped_units" for each in setting.definition.methodology.requirements)
        return asks and bool(setting.details.get("programme"))

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "equipment": Text("Equipment", "What it was, with its serial or chassis number.", needed=True),
                "date": Day("Scrapped on", needed=True),
                "units": Whole("Units", "1, unless stated."),
                "monitor": Text("Independent monitor", "The organisation that saw it scrapped.", needed=True),
            },
        )


class PeriodForm(EntryForm):
    model = Period
    step = "monitoring"
    about = "Each is calculated, and later verified, by itself. Moving its end moves the start of the next."
    listed = ("start", "end")

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    @classmethod
    def suggested(cls, setting: ProjectContext) -> Json:
        ends = [date.fromisoformat(each["end"]) + ONE_DAY for each in setting.records(Period.section)]
        start = max(ends, default=setting.crediting.first)
        return {"start": str(start), "end": str(min(Span.year(start.year).last, setting.crediting.last))}

    def own_groups(self) -> Iterator[Group]:
        start = Day("First day", "The day after the period before it ends.", needed=True)
        yield Group("", {"start": start, "end": Day("Last day", needed=True)})
        if not self.is_new:
            parts = {f"narrative.{key}": Prose(*texts) for key, texts in _NARRATIVE.items()}
            yield Group("For the monitoring report", parts, "Its figures, tables and equations come from the data.")


class DeclarationForm(EntryForm):
    model = Declaration
    step = "eligibility"
    id_hint = ""  # it is the requirement's
    evidence_hint = "A declaration is complete once a file supports it."

    def own_groups(self) -> Iterator[Group]:
        known = (each for each in self.setting.definition.methodology.requirements if each.id == self.stored.get("id"))
        explains = any(each.compute for each in known)
        answers = {True: "It is met all the same" if explains else "It is met", False: "It is not met"}
        yield Group(
            "",
            {
                "met": Choice("Your answer", answers, needed=True),
                "justification": Prose("Justification", "Write it for the verifier.", needed=True),
            },
        )


class AnswerForm(EntryForm):
    """An answer is made on the data review's page, which knows what it covers. Here it is only reworded or removed."""

    model = Answer
    step = "data"
    about = "It holds until the figures that it answers change."
    evidence_hint = EVIDENCE_HINT

    def own_groups(self) -> Iterator[Group]:
        yield Group("", {"explanation": Prose("Your explanation", EXPLANATION_HINT, needed=True)})
