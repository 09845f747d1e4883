"""The interactive prompt: editing, history and completion, by prompt_toolkit.

Nothing else imports prompt_toolkit, and this is imported only when a prompt is opened.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import signal
from collections.abc import Iterable, Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.shortcuts import CompleteStyle

from . import help, options
from .session import COMMANDS, Session
from .terminal import Terminal

_LAST_WORD = re.compile(r"[^\W\d]\w*\Z")


def converse(chosen: argparse.Namespace, terminal: Terminal) -> None:
    """Answer each line that is typed, until `quit` or Ctrl-D."""
    session = Session(chosen, terminal)
    # Only a menu needs the cursor's position, and a terminal that never tells it costs a second.
    os.environ.setdefault("PROMPT_TOOLKIT_NO_CPR", "1")
    editor: PromptSession[str] = PromptSession(
        "hbn> ",
        history=_history(),
        completer=_Words(session),
        complete_style=CompleteStyle.READLINE_LIKE,
        enable_suspend=True,
    )
    terminal.answer(f"hbn {options.VERSION}. Try 3^^4, or help. Ctrl-D or quit ends.")
    # Ctrl-C is a key while a line is edited, and a signal while one is answered. Between the two
    # it is ignored, so that pressing it many times cannot end the session.
    with _handling_interrupts(signal.SIG_IGN):
        while not session.is_over:
            try:
                typed = editor.prompt(handle_sigint=False)
            except KeyboardInterrupt:
                continue
            except EOFError:
                return
            try:
                with _handling_interrupts(signal.default_int_handler):
                    for line in typed.splitlines():  # a paste may hold several
                        if not session.is_over:
                            session.enter(line)
            except KeyboardInterrupt:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                terminal.complain("interrupted")


@contextlib.contextmanager
def _handling_interrupts(handler: signal._HANDLER) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


class _Words(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        if typed := _LAST_WORD.search(document.text_before_cursor):
            words = {*help.WORDS, *self._session.names, *(() if typed.start() else COMMANDS)}
            for word in sorted(words):
                if word.startswith(typed[0]):
                    yield Completion(word, -len(typed[0]))


def _history() -> History:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    usual = os.path.join(state, "hbn", "history") if os.path.isabs(state) else ""
    path = os.environ.get("HBN_HISTORY", usual)
    return _LenientHistory(path) if path else InMemoryHistory()


class _LenientHistory(FileHistory):
    """Where the file cannot be read or written, the history lasts for this session alone."""

    def load_history_strings(self) -> Iterable[str]:
        with contextlib.suppress(OSError):
            if os.path.isfile(self.filename):
                return super().load_history_strings()
        return []

    def store_string(self, string: str) -> None:
        path = Path(os.fsdecode(self.filename))
        with contextlib.suppress(OSError):
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)
            if path.is_file():
                super().store_string(string)
