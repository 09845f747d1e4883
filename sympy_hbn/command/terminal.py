"""The two output streams, and the line of progress that shares a terminal with them."""

from __future__ import annotations

import shutil
import sys
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

TICK_SECONDS = 0.25
QUIET_TICKS = 4  # a run shorter than this shows no progress


class Terminal:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._task: str | None = None
        self._ticks = 0
        self._shown = 0  # the length of the progress line on the screen

    def answer(self, text: str) -> None:
        self._line(sys.stdout, text)

    def folded(self, sentence: str, indent: int) -> str:
        """Broken between words to fit a terminal, and left on one line for a file or a pipe."""
        if sys.stdout is None or not sys.stdout.isatty():
            return sentence
        width = max(shutil.get_terminal_size().columns - 1, 2 * indent)
        return textwrap.fill(
            sentence, width, subsequent_indent=" " * indent, break_long_words=False
        )

    def complain(self, text: str) -> None:
        self._line(sys.stderr, f"hbn: {text}")

    def _line(self, stream: TextIO | None, text: str) -> None:
        if stream is None:  # it was closed before Python started
            return
        if not text.isascii():
            encoding = stream.encoding or "utf-8"
            text = text.encode(encoding, "backslashreplace").decode(encoding)
        with self._lock:
            self._show("")
            print(text, file=stream, flush=True)

    def _show(self, progress: str) -> None:
        if progress or self._shown:
            sys.stderr.write(f"\r{progress:{self._shown}}" + ("" if progress else "\r"))
            sys.stderr.flush()
            self._shown = max(self._shown, len(progress)) if progress else 0

    def working_on(self, task: str | None, afresh: bool = False) -> None:
        """None is for the time spent waiting for input, which does not count."""
        if afresh:
            self._ticks = 0
        self._task = task

    def tick(self) -> None:
        with self._lock:
            task = self._task
            self._ticks += task is not None
            long = task is not None and self._ticks > QUIET_TICKS
            self._show(f"hbn: {task}, {self._ticks * TICK_SECONDS:.0f} s" if long else "")

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        done = threading.Event()

        def keep_ticking() -> None:
            while not done.wait(TICK_SECONDS):
                self.tick()

        if sys.stderr is not None and sys.stderr.isatty():
            threading.Thread(target=keep_ticking, daemon=True).start()
        try:
            yield
        finally:
            done.set()
            self.working_on(None)
            self.tick()
