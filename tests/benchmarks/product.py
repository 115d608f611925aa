"""The product, measured over HTTP on a server of its own."""

import html
import math
import os
import re
import statistics
import sys
import time
from itertools import cycle, islice

from tests.benchmarks import baselines
from tests.installation import Installation

CORRECTIONS = 5
VISITS = 60
VIEWS = ("intensity", "activity", "energy")
READINGS = "year:2013/bus:{bus}/distance/in:km/readings"


def measure(fleet, path, folder, database_url, before_each_import=lambda: None):
    """Seconds and megabytes, by name. Jobs run inside the server, so that one process has all the memory."""
    installation = Installation(folder, DATABASE_URL=database_url)
    with installation.serving() as server:
        api = installation.api()
        times = []
        for _ in range(fleet.repeats):
            before_each_import()
            project = api.post(f"{server.address}/api/v1/projects/import/", json=fleet.project()).json()
            times.append(_import(api, project["url"], fleet, path))
        figures = {
            "import": statistics.median(times),
            "correction": _correct(api, project["url"], fleet),
        }
        figures |= _pages(installation.browser(server.address), server.address, f"/projects/{project['id']}/", fleet)
        server.terminate()
        figures["memory"] = os.wait4(server.pid, 0)[2].ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    timed = installation.run(
        "shell", "-v0", "-c", f"from tests.benchmarks.review import report; report('{project['id']}')"
    )
    figures["review"] = float(timed.stdout or sys.exit(timed.stderr))
    with installation.serving() as server:
        url = f"{server.address}/api/v1/projects/{project['id']}/"
        return figures | _workbook(installation.api(), url, folder)


def _workbook(api, url, folder):
    began = time.perf_counter()
    asked = api.post(f"{url}documents/", json={"kind": "workbook"}).json()
    made = _until(api, asked["url"], _has_ended)
    (path := folder / "workbook.xlsx").write_bytes(api.get(made["file"]).content)
    seconds = time.perf_counter() - began
    return {"export": seconds, "recalculation": baselines.recalculation_seconds(path, _new_result(api, url))}


def _until(api, url, is_done):
    began = time.perf_counter()
    while not is_done(reply := api.get(url).json()):
        waited = time.perf_counter() - began
        assert waited < 300, f"{url} is stuck: {reply}"
        time.sleep(max(0.05, waited / 40))  # each question takes a little from the server
    return reply


def _has_ended(job):
    return job["state"] in ("done", "failed")


def _new_result(api, url):
    _until(api, url, lambda project: project["current"])
    return api.get(f"{url}results/").json()["periods"][0]["reductions"]


def _import(api, url, fleet, path):
    """The upload, the preview with its proposed mapping, the storing and the calculation."""
    began = time.perf_counter()
    with path.open("rb") as file:
        item = api.post(f"{url}imports/", files={"files": file}).json()
    _until(api, item["job"]["url"], _has_ended)
    _until(api, api.post(f"{item['url']}store/").json()["job"]["url"], _has_ended)
    reductions = _new_result(api, url)
    seconds = time.perf_counter() - began
    assert math.isclose(reductions, fleet.reductions()), "the result is wrong"
    return seconds


def _correct(api, url, fleet):
    times, before = [], _new_result(api, url)
    for bus in fleet.buses[:CORRECTIONS]:
        [reading] = api.get(f"{url}readings/", params={"asset": bus, "measure": "fuel", "page_size": 1}).json()[
            "results"
        ]
        more = f"{float(reading['quantity'].split()[0]) + 10:.1f} kg"
        began = time.perf_counter()
        api.put(reading["url"], json=reading | {"quantity": more}).raise_for_status()
        after = _new_result(api, url)
        times.append(time.perf_counter() - began)
        assert math.isclose(before - after, 0.01 * 46.5 * 0.0543, rel_tol=1e-4), "the result has not followed"
        before = after
    return statistics.median(times)


def _pages(browser, site, home, fleet):
    """The 95th percentile of each kind. The drill-down goes from the claim to the readings, by other ways each time."""
    times = {}

    def visit(kind, path):
        began = time.perf_counter()
        reply = browser.get(site + path, allow_redirects=False)
        times.setdefault(kind, []).append(time.perf_counter() - began)
        assert reply.status_code == 200, path
        return reply.text

    last = 2 * len(fleet.buses) * len(fleet.days) // 50
    lists = (
        "",
        f"?readings-page={last // 2}",
        f"?readings-page={last}",
        f"?asset={fleet.buses[-1]}",
        "?measure=fuel",
        "?since=2013-05-10&until=2013-05-20",
    )
    top = figure = f"{home}periods/1/figures/period:1/claimable"
    for turn, query in enumerate(islice(cycle(lists), VISITS)):
        visit("project", home)
        visit("result", f"{home}periods/1/")
        visit("readings", f"{home}readings/{query}")
        visit("heat map", f"{home}data-review/?show={VIEWS[turn % len(VIEWS)]}&page={turn % 5 + 1}")
        visit("asset", f"{home}asset/?id={fleet.buses[turn]}")
        operands = re.search(r'id="operands">(.*?)</ul>', visit("drill-down", figure), re.DOTALL)
        links = re.findall(r'href="([^"]*)"', operands[1]) if operands else [top]
        figure = html.unescape(links[turn % len(links) if len(links) > 5 else 0])
    for bus in fleet.buses[:20]:
        assert "As read" in visit("drill-down", top.replace("claimable", READINGS.format(bus=bus)))
    return {kind: statistics.quantiles(own, n=20, method="inclusive")[-1] for kind, own in times.items()}
