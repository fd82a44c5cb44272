import pytest

from tests.validation.explorer.driver import Driver, chromium, served


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def url():
    with served("examples/three-radars.toml") as url:
        yield url


@pytest.fixture
def page(browser, url, tmp_path):
    """A page that must log nothing, and ask for nothing from anywhere else."""
    driver = Driver(browser, url, tmp_path)
    yield driver
    assert driver.errors == []
    assert [asked for asked in driver.requests if not asked.startswith((url, "data:"))] == []
    driver.page.close()
