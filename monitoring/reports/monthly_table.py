"""The data review's table as a download, for the pages and the API."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from methodologies.common.data_review.pivot import Pivot, period_title
from monitoring.reports.workbook.by_month import XLSX, as_csv, as_workbook


def download(pivot: Pivot, kind: str) -> HttpResponse:
    """Return the data review's table as a download. `pivot` is one view of the table, such as energy.

    If `kind` is "csv", the file has only that view. If it is "xlsx", it has every view of the same period.
    """
    if kind == "xlsx":
        content, content_type, name = as_workbook(pivot.table, pivot.period), XLSX, "by month"
    else:
        content, content_type, name = as_csv(pivot), "text/csv; charset=utf-8", pivot.title
    filename = f"{slugify(f'{period_title(pivot.period)} {name}')}.{kind}"
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
