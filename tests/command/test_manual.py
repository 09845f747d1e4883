"""Every ``$ hbn`` example in `docs/command.md` prints what the page shows."""

import re
import shlex
from pathlib import Path

import pytest

from sympy_hbn.command import facts, options
from sympy_hbn.command.session import COMMANDS, Session
from sympy_hbn.command.terminal import Terminal

PAGE = (Path(__file__).parents[2] / "docs" / "command.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```console\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("block", BLOCKS, ids=lambda block: block.splitlines()[0])
def test_example(hbn, block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        program, *arguments = shlex.split(line)
        if program == "cat":  # this is how the page shows a file
            Path(*arguments).write_text(shown, encoding="utf-8")
        else:
            outcome = hbn(*arguments)
            assert (program, outcome.out + outcome.err) == ("hbn", shown)


def test_the_page_has_examples_and_names_every_option(hbn):
    assert len(BLOCKS) > 4
    for option in set(re.findall(r"^  (?:-h, )?(--\w+)", hbn("--help").out, re.MULTILINE)):
        assert f"`{option}" in PAGE


def test_the_session_at_the_prompt(capsys):
    session = Session(options.read([]), Terminal())
    (block,) = re.findall(r"^```text\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
    for example in block.split("hbn> ")[1:]:
        line, _, shown = example.partition("\n")
        session.enter(line)
        assert capsys.readouterr() == (shown, "")


def test_the_page_names_every_line_of_the_report_and_every_command():
    assert [
        name for name, label in facts.LABELS.items() if f"| {label} | `{name}` |" not in PAGE
    ] == []
    assert [command for command in COMMANDS if f"`{command}" not in PAGE] == []
