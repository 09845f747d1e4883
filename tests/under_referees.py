"""The plugin behind ``pytest --checked``: each test runs inside `checked()`, on shrunk thresholds.

Those change the forms in which numbers are held and printed, so a test's own assertions may fail.
Only a dispute counts here, even one that the code under test swallows.
"""

from contextlib import suppress
from unittest import mock

import pytest
from sympy.core.cache import clear_cache

from sympy_hbn import CrossCheckError, checked
from sympy_hbn.checking import watch
from tests.thresholds import powers_held

LEAST_CHECKED = 100_000  # in the whole run, so that skipping everything cannot pass
MAX_BITS = 1 << 21  # longer numbers would take gmpy2 most of the time
tallies = []


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    disputes = []

    def noted(*details):
        disputes.append(CrossCheckError(*details))
        return disputes[-1]

    clear_cache()
    with (
        powers_held(held_bits=200),
        mock.patch.multiple(watch, CrossCheckError=noted, _room=lambda: MAX_BITS),
        checked() as tally,
    ):
        tallies.append(tally)
        with suppress(Exception, pytest.fail.Exception):
            yield
    if disputes:
        raise disputes[0]


def pytest_sessionfinish(session):
    count, skipped = (sum(getattr(t, name) for t in tallies) for name in ("checked", "skipped"))
    print(f"\ngmpy2 confirmed {count} operations, and skipped {skipped}")
    if count < LEAST_CHECKED:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
