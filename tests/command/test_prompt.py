"""The prompt on a real pseudo-terminal. Each step waits for output, and never for a time."""

import os
import select
import subprocess
import sys
from pathlib import Path

import pytest
from prompt_toolkit.document import Document

from sympy_hbn.command import options, prompt
from sympy_hbn.command.session import Session
from sympy_hbn.command.terminal import Terminal

ROOT = Path(__file__).parents[2]
PATIENCE = 120  # seconds of silence, after which a broken prompt fails its test
READY = "\x1b[?2004h"  # the editor asks for bracketed pastes once it has the keyboard
UP, LEFT, CTRL_C, CTRL_D = "\x1b[A", "\x1b[D", "\x03", "\x04"


class Screen:
    """`hbn` with a terminal of its own, so that Ctrl-C reaches it as it would from a keyboard."""

    def __init__(self, home):
        fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")
        self.keyboard, terminal = os.openpty()
        self.unread = ""
        environment = os.environ | {"HOME": str(home), "TERM": "xterm"}
        for name in ("XDG_STATE_HOME", "HBN_HISTORY"):
            environment.pop(name, None)
        self.process = subprocess.Popen(
            [sys.executable, "-m", "sympy_hbn"],
            cwd=ROOT,
            env=environment,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
            **dict.fromkeys(["stdin", "stdout", "stderr"], terminal),
        )
        os.close(terminal)

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.process.kill()
        self.process.wait()
        os.close(self.keyboard)

    def press(self, keys, until=READY):
        """What is shown between these keys and that text."""
        os.write(self.keyboard, keys.encode())
        while until not in self.unread:
            assert select.select([self.keyboard], [], [], PATIENCE)[0], self.unread
            self.unread += os.read(self.keyboard, 65536).decode(errors="replace")
        shown, _, self.unread = self.unread.partition(until)
        return shown

    def leave(self, keys):
        self.press(keys, until="\x1b[?2004l")
        return self.process.wait(PATIENCE)


def test_a_conversation_and_its_history(tmp_path):
    with Screen(tmp_path) as screen:
        assert "help" in screen.press("")
        assert "3**7625597484987" in screen.press("a = 3^^4\r")
        assert "1021\r\n" in screen.press("acker\t(3, 7)\r")
        assert "9189\r\n" in screen.press(f"ans9{LEFT}*\r")
        assert "division by zero" in screen.press("a = 1/0\r")
        assert "hbn:" not in screen.press(f"a = 5{CTRL_C}")
        screen.press("--limit max_work=10^12 a = expand((x + y + z + 1)^200)\r", "hbn: working")
        assert "interrupted" in screen.press(CTRL_C)
        assert "1110\r\n" in screen.press("\x1b[200~b = 555\r2b\x1b[201~\r")
        assert "942\r\n" in screen.press("b + a % 1000\r")
        assert "1024\r\n" in screen.press("2^10\r")
        assert screen.leave(CTRL_D) == 0
    with Screen(tmp_path) as screen:
        screen.press("", until="hbn>")
        screen.press(UP, until="2^10")
        assert "1024\r\n" in screen.press("\r")
        assert screen.leave("quit\r") == 0


@pytest.mark.parametrize("place", ["file/history", "folder", "/dev/null", ""])
def test_a_history_that_cannot_be_kept_lasts_for_the_session(tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    Path("folder").mkdir()
    monkeypatch.setenv("HBN_HISTORY", place)
    history = prompt._history()
    assert list(history.load_history_strings()) == []
    history.append_string("1 + 1")
    assert history.get_strings() == ["1 + 1"]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("2 + 3ackerm", ["ackermann"]), ("my", ["my_value"]), ("forg", ["forget"]), ("1+forg", [])],
)
def test_completion(typed, offered):
    session = Session(options.read([]), Terminal())
    session.enter("my_value = 1")
    found = prompt._Words(session).get_completions(Document(typed), None)
    assert [completion.text for completion in found] == offered


def test_an_answer_imports_nothing_that_only_the_prompt_needs():
    program = "from sympy_hbn.command import main; main(['1']); import sys; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert "sympy_hbn.command.run" in modules
    assert not {"prompt_toolkit", "sympy_hbn.command.session"} & set(modules)
