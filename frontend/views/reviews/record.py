"""The page on which a verifier keeps the audit's record."""

from django.http import HttpRequest, HttpResponse

from frontend.views.reviews.base import ReviewView
from monitoring.review import record


class Record(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self.page("reviews/record.html", "record", left=list(record.left_to_record(self.review, self.frozen)))
