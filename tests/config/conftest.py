import pytest

from tests.installation import Installation


@pytest.fixture
def installation(tmp_path, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)
    return Installation(tmp_path / "data")
