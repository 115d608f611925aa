"""A project's result, calculated once, with short ways to the parts that these tests look at."""

from functools import cached_property

from methodologies.calculation import calculate
from methodologies.project_file import validate_project

PROOF = {"name": "proof.pdf", "sha256": "0" * 64}


class Outcome:
    def __init__(self, file):
        self.result = calculate(validate_project(file))
        self.json = self.result.as_json()
        self.periods, self.estimate = self.json["periods"], self.json["estimate"]
        self.checks = [check for period in self.periods for check in period["checks"]]
        self.codes = {check["code"] for check in self.checks}
        self.errors = {check["code"] for check in self.checks if check["severity"] == "error"}
        self.requirements = {requirement["id"]: requirement for requirement in self.json["requirements"]}

    def __getitem__(self, name):
        """A figure of the only period."""
        [period] = self.periods
        return period[name]

    def check(self, code):
        """The only error or warning with that code."""
        [check] = [check for check in self.checks if check["code"] == code]
        return check

    def said(self, code):
        return " ".join(
            text for check in self.checks if check["code"] == code for text in (check["message"], *check["details"])
        )

    def days(self, code):
        return {end: self.check(code)[end] for end in ("start", "end")}

    def about(self, code):
        return place_of(self.check(code))

    def standing(self, requirement):
        """None where the requirement does not apply."""
        return self.requirements.get(requirement, {}).get("standing")

    def points(self, requirement):
        return self.requirements[requirement]["points"]

    def remarks(self, requirement):
        return " ".join(point["message"] for point in self.points(requirement))

    @cached_property
    def figures(self):
        return self.result.trace()["figures"]

    def figure(self, ending):
        """The only figure in the trace whose key ends so."""
        [key] = [key for key in self.figures if f"/{key}".endswith(f"/{ending}")]
        return self.figures[key]

    def chosen(self, ending):
        """For each option of the choice that a figure shows, whether it was taken."""
        [choice] = self.figure(ending)["choices"]
        return [option["chosen"] for option in choice["options"]]

    def notes(self, ending):
        figure = self.figure(ending)
        return " ".join([*figure.get("notes", ()), *(each["title"] for each in figure.get("interpretations", ()))])


def place_of(finding):
    """Where a check or a requirement's point sends the user, such as "readings B1 fuel"."""
    return " ".join(filter(None, finding["about"].values()))


def explained(requirement):
    """The keys of a file in which the developer explains why the data falls short of a requirement."""
    return {"declarations": [{"id": requirement, "met": True, "justification": "There is a good reason."}]}
