import subprocess
import sys
from pathlib import Path


def test_a_new_methodology_gets_the_whole_product():
    """Routes and schemas are made from the registry on import, so the toy needs a process of its own."""
    command = [sys.executable, "-m", "pytest", "-q", "--ds", "tests.toy.settings", "-p", "no:cacheprovider"]

    ran = subprocess.run(
        [*command, Path(__file__).with_name("journey.py")], capture_output=True, text=True, check=False
    )

    assert ran.returncode == 0, ran.stdout + ran.stderr
