import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from methodologies import manual
from methodologies.calculation import calculate
from methodologies.catalogue import catalogue_of
from methodologies.project_file import read_project
from methodologies.registry import METHODOLOGIES
from projects.accounts import issue_token
from projects.models import Project
from tests.monitoring.imports.test_workbooks import typed, upload
from tests.pages import controls, send
from tests.people import Partner

DOCS = Path(__file__).parents[1] / "docs"


def test_the_methodologies_pages_are_up_to_date():
    written = {path.name: path.read_text(encoding="utf-8") for path in (DOCS / "methodologies").iterdir()}

    assert written == manual.pages(), "run `make docs`"


def test_each_error_and_warning_is_on_a_reference_page():
    sources = (path.read_text(encoding="utf-8") for path in (DOCS.parent / "methodologies").rglob("*.py"))
    codes = {code for text in sources for code in re.findall(r'= (?:error|warning|doubt)\(\s*"(.+?)"', text)}
    listed = {rule.code for each in METHODOLOGIES for rule in catalogue_of(each).rules}

    assert codes == listed


def anchors_of(page):
    """Return the anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_no_link_of_the_manual_is_broken():
    broken = []
    for page in [DOCS.parent / "README.md", *DOCS.rglob("*.md")]:
        for link in re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append((page.name, link))

    assert broken == []


def test_the_first_project_gives_the_claim_that_its_page_states(owner):
    guide, sample = (DOCS / "first-project.md").read_text(encoding="utf-8"), DOCS / "sample-workbook.xlsx"
    stated = dict(re.findall(r"^\| ([^|]+) \| ([\d.]+)[^|]* \|$", guide, re.MULTILINE))
    book = CalamineWorkbook.from_path(sample)
    km, kg = (sum(book.get_sheet_by_name(name).to_python()[-1][1:]) for name in ("km", "LNG"))  # the row of totals
    # By hand, with IPCC's lower bounds: 1,104.197 t of diesel × 41.4 GJ/t × 0.0726 t/GJ × 0.99 = 3,285.63 t, and
    # 937.606 t of LNG × 46.5 GJ/t × 0.0543 t/GJ = 2,367.41 t.
    assert (km, kg) == (2_921_156, 937_606)
    assert all(text in guide for text in ("2,921,156 km and 937,606 kg", "3,285.6", "2,367.4", "is **918 t**"))

    send(
        owner.browser().get("/projects/new/AMS-III.AY/"),
        name="Riverside LNG buses",
        start_date="2024-01-01",
        crediting_period__start="2024-01-01",
        crediting_period__years=stated["Crediting period"],
        fuels__diesel__density=stated["Diesel: density"],
    )
    api = Partner(owner, Project.objects.get())
    page = upload(api, {sample.name: sample.read_bytes()})
    values = {
        "-kind": "existing",
        "data_year": stated["Baseline consumption: Year of the data"],
        "months": stated["Baseline consumption: Length of the records"],
        "mean_age": stated["Mean age of baseline buses"],
        "replaced_bus_age": stated["Age of the bus that it replaced"],
    }
    by_route = (name for name in controls(page) if name.startswith("values") and name.endswith("operational"))
    consumptions = dict.fromkeys(by_route, stated["Baseline consumption: In operation, for each route"])
    send(send(page, action="update", **typed(page, values), **consumptions), action="store")

    [period] = api.get("results/").json()["periods"]
    assert (period["baseline"], period["project"]) == pytest.approx((3285.63, 2367.41), abs=0.005)
    assert period["claimable"] == 918
    [warning] = period["checks"]
    assert "IPCC's lower bounds" in warning["message"]


def test_the_manuals_project_file_calculates():
    example = re.search(r"```json\n(.*?)```", (DOCS / "project-file.md").read_text(encoding="utf-8"), re.DOTALL)[1]

    [period] = calculate(read_project(example.encode())).as_json()["periods"]

    assert period["reductions"] == pytest.approx(10 * 77.4 - 9 * 56.1)


@pytest.mark.skipif(not shutil.which("curl"), reason="It needs curl.")
def test_the_api_guide_runs(live_server, owner, tmp_path):
    script = "\n".join(re.findall(r"```sh\n(.*?)```", (DOCS / "api.md").read_text(encoding="utf-8"), re.DOTALL))
    token = issue_token(membership=owner.membership, name="Guide")
    own = {"SITE": live_server.url, "TOKEN": token, "no_proxy": "*"}

    ran = subprocess.run(
        ["sh", "-ec", script], env=os.environ | own, cwd=tmp_path, capture_output=True, text=True, check=True
    )

    # 10 TJ × 77.4 t/TJ, less 9 TJ × 56.1 t/TJ and then × 55.1 t/TJ
    compared = json.JSONDecoder().raw_decode(ran.stdout, ran.stdout.index('{"before":{"claim"'))[0]
    assert (compared["before"]["claim"], compared["after"]["claim"]) == (269, 278)
    assert "Imported 2 readings from gas.csv" in ran.stdout


def test_the_notebook_example_runs_without_django(tmp_path):
    project = re.search(r"```json\n(.*?)```", (DOCS / "project-file.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    script = re.search(r"```python\n(.*?)```", (DOCS / "notebooks.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    (tmp_path / "project.json").write_text(project, encoding="utf-8")
    script += "import sys; assert 'django' not in sys.modules"

    ran = subprocess.run([sys.executable, "-Xutf8", "-c", script], cwd=tmp_path, capture_output=True, check=True)

    # 10 TJ × 77.4 t/TJ, less 9 TJ × 56.1 t/TJ and then × 55.1 t/TJ
    assert "Emission reductions [" in ran.stdout.decode()
    assert "= 269.1 t (AMS-III.B v11, para 7)" in ran.stdout.decode()
    assert "Gained: 9 t" in ran.stdout.decode()
