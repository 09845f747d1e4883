from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
settings.register_profile("long", settings.get_profile("seeded"), max_examples=1000)


def pytest_addoption(parser):
    parser.addoption(
        "--checked",
        action="store_true",
        help="run each test inside checked(), with shrunk thresholds, and fail only on a dispute",
    )


def pytest_configure(config):
    if config.getoption("--checked"):
        config.pluginmanager.import_plugin("tests.under_referees")
