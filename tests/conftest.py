import os
from tempfile import TemporaryDirectory

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    """The tests leave nothing in the user's cache."""
    folder = TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    os.environ["PDSC_CACHE"] = folder.name
