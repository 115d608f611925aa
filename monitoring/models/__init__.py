from monitoring.models.calculations import Calculation
from monitoring.models.chain import Link
from monitoring.models.claims import ClaimedAsset
from monitoring.models.documents import Document, ImportedOpinion
from monitoring.models.findings import EvidenceCheck, Finding, Mark, Message, Misstatement, Sample
from monitoring.models.imports import Import
from monitoring.models.jobs import Job
from monitoring.models.periods import Period
from monitoring.models.readings import Reading, Source, Stream, among
from monitoring.models.records import Conclusion, OpenedFile, RecordVersion
from monitoring.models.reviews import UNDER_WAY, Engagement, Event, Notice, Review, State, Submission
from monitoring.models.tallies import Tally

__all__ = [
    "UNDER_WAY",
    "Calculation",
    "ClaimedAsset",
    "Conclusion",
    "Document",
    "Engagement",
    "Event",
    "EvidenceCheck",
    "Finding",
    "Import",
    "ImportedOpinion",
    "Job",
    "Link",
    "Mark",
    "Message",
    "Misstatement",
    "Notice",
    "OpenedFile",
    "Period",
    "Reading",
    "RecordVersion",
    "Review",
    "Sample",
    "Source",
    "State",
    "Stream",
    "Submission",
    "Tally",
    "among",
]
