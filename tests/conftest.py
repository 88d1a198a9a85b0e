import pytest
from hypothesis import HealthCheck, settings

import hepta_kit as hk

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes over a second; `make slow-tests` runs it")
    config.addinivalue_line("markers", "long: too slow for CI; `make long-tests` runs it")
    config.option.markexpr = config.option.markexpr or "not long"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def published():
    return hk.load_rules("margenstern6")


@pytest.fixture(scope="session")
def whole():
    return hk.load_rules("margenstern6-complete")
