import json

from tests.cases import FOLDER, case


def test_a_readable_result_needs_no_data_folder(installation):
    run = installation.run("calculate", FOLDER / "buses-one-route.json")

    assert run.returncode == 0
    assert run.stdout.splitlines()[5].split()[1:] == ["113.1", "93.4", "0.0", "19.7", "19"]  # as the case says
    assert "not issued credits" in run.stdout
    assert not installation.folder.exists()


def test_json_with_the_trace_from_standard_input(installation):
    run = installation.run("calculate", "-", "--json", "--trace", input=json.dumps(case("buses-one-route")))

    result = json.loads(run.stdout)
    assert result["trace"]["figures"][result["periods"][0]["keys"]["claimable"]]["value"] == 19


def test_the_trace_as_an_outline(installation):
    run = installation.run("calculate", FOLDER / "buses-one-route.json", "--trace")

    assert "(AMS-III.AY v01, para 9, equation 1)" in run.stdout


def test_a_blocked_period_exits_with_1(installation):
    run = installation.run("calculate", FOLDER / "buses-fuel-missing.json")

    assert run.returncode == 1
    assert "data.missing" in run.stdout


def test_a_refused_file_exits_with_2_and_lists_every_fault(installation):
    run = installation.run("calculate", "-", input=json.dumps(case("buses-one-route") | {"nmae": 1, "gwp": "AR9"}))

    assert (run.returncode, run.stdout) == (2, "")
    assert [line.split(":")[0].strip() for line in run.stderr.splitlines()[1:]] == ["gwp", "nmae"]


def test_a_file_that_is_not_there(installation):
    run = installation.run("calculate", "nowhere.json")

    assert run.returncode == 2
    assert "No such file" in run.stderr


def test_a_workbook_and_a_report_need_no_data_folder(installation, tmp_path):
    book, report = tmp_path / "out.xlsx", tmp_path / "out.pdf"

    run = installation.run(
        "calculate", FOLDER / "buses-city.json", "--period", "1", "--workbook", book, "--report", report
    )

    assert (run.returncode, book.read_bytes()[:2], report.read_bytes()[:4]) == (0, b"PK", b"%PDF")
    assert not installation.folder.exists()


def test_a_blocked_period_gets_no_workbook(installation, tmp_path):
    run = installation.run("calculate", FOLDER / "buses-fuel-missing.json", "--workbook", tmp_path / "out.xlsx")

    assert (run.returncode, (tmp_path / "out.xlsx").exists()) == (1, False)
    assert "Period 1 is blocked" in run.stderr


def test_names_reach_a_pipe_whole_in_any_locale(installation):
    installation.env["PYTHONIOENCODING"] = "ascii"

    said = installation.run("calculate", "-", input=json.dumps(case("buses-one-route") | {"name": "Łódź"}))

    assert said.stdout.startswith("Łódź")
