"""The page on which a verifier assesses the requirements."""

from django.http import HttpRequest, HttpResponse

from frontend.shown.states import StatusBadge
from frontend.views.reviews.base import ReviewView
from methodologies.common.requirements.assessment import RequirementStatus, Topic
from methodologies.trace.document import Json

# A submitted requirement is always met or explained. These labels avoid "Met", which is for the verifier to say.
_ANSWERS = {"declared": "Declared", "computed": "Shown by the data"}


class Requirements(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        def shown(data: Json) -> Json:
            files = self.files((data["declaration"] or {}).get("evidence"))
            return {
                "data": data,
                "state": StatusBadge(
                    "Explained" if data["standing"] == RequirementStatus.EXPLAINED else _ANSWERS[data["kind"]], "idle"
                ),
                "points": data["points"],
                "files": files,
                "pin": self.pin(f"requirement:{data['id']}"),
            }

        checklist = self.frozen.requirements
        topics = [
            (topic.capitalize(), [shown(item) for item in checklist if item["topic"] == topic]) for topic in Topic
        ]
        met = sum(f"requirement:{item['id']}" in self.marks for item in checklist)
        return self.page(
            "reviews/requirements.html", "requirements", topics=[group for group in topics if group[1]], met=met
        )
