"""What only a real process shows: pipes, signals and terminals."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


def start(*arguments, **streams):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams
    return subprocess.Popen(
        [sys.executable, "-m", "sympy_hbn", *arguments],
        cwd=Path(__file__).parents[2],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a CI job may ignore it
        **pipes,
    )


def ask(process, question):
    process.stdin.write(question + b"\n")
    process.stdin.flush()
    return process.stdout.readline()


def test_each_line_is_answered_as_it_arrives_until_the_pipe_closes():
    with start() as process:
        assert ask(process, b"6 * 7") == b"42\n"
        process.stdout.close()
        process.stdin.write(b"1\n")
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")


def test_a_long_run_shows_progress_on_a_terminal_until_ctrl_c():
    screen, terminal = os.openpty()
    with start("--limit=max_blocks=10^9", stderr=terminal) as process:
        os.close(terminal)
        assert ask(process, b"1\nexpand((x + y + z + 1)^200)") == b"1\n"
        shown = os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    shown += os.read(screen, 10_000)
    os.close(screen)
    assert shown.startswith(b"\rhbn: line 2, ")
    assert shown.endswith(b" \r")
    assert b"\n" not in shown
