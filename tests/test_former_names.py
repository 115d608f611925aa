"""Programs that were written against a release keep working after its modules have moved."""

import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest

from methodologies.former_names import MOVED_MODULES, MOVED_NAMES


def test_every_former_name_is_its_present_one():
    for former, present in MOVED_NAMES.items():
        module, _, name = former.rpartition(".")
        assert getattr(import_module(module), name) is resolve_name(present), former


def test_every_former_module_has_what_the_present_one_defines():
    for former, present in MOVED_MODULES.items():
        defined = {
            name: value
            for name, value in vars(import_module(present)).items()
            if getattr(value, "__module__", "") == present and f"{former}.{name}" not in MOVED_NAMES
        }
        assert defined, present
        assert {name: getattr(import_module(former), name) for name in defined} == defined


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from monitoring.renewing import no_such_name  # noqa: F401
    with pytest.raises(ImportError):
        import monitoring.calculations.no_such_module  # noqa: F401


def test_former_names_work_as_the_first_import_and_load_no_django():
    program = (
        "from monitoring import spelling\n"
        "from methodologies.common.estimate.outlook import Outlook\n"
        "from methodologies.common.requirements import Requirement, Standing\n"
        "import sys\n"
        "print(spelling.read_number.__module__, Outlook.__name__, Standing.__name__, 'django' in sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["monitoring.values.spelling", "ExAnteEstimate", "RequirementStatus", "False"]


def test_former_forms_keep_their_members(owner):
    from frontend.forms.entries.plans import BusPlanForm
    from frontend.forms.entries.plants import PowerPlantForm, PowerUnitForm

    from frontend.forms.entries.base import Setting

    setting = Setting(owner.imports("vehicles-mixed-fleet"))

    assert list(PowerPlantForm(setting, {}).particulars()) == ["must_run"]
    assert set(PowerUnitForm(setting, {}).particulars()) == {"number", "commissioned", "cdm"}
    assert BusPlanForm.usual == {"baseline_fuel": "diesel", "fuel": "natural_gas"}
