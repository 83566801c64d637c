from tests.cli.conftest import folder, pdsc  # noqa: F401
