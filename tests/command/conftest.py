import io
import json
from typing import NamedTuple

import pytest

from sympy_hbn.command import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def hbn(capsys, monkeypatch):
    """Runs the command in this process, with these bytes as standard input."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return Outcome(main(arguments), *capsys.readouterr())

    return run
