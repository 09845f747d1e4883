"""Replay what the releases answered and stored, or record a new release."""

import argparse
import collections
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from sympy_hbn import TooLargeError, UndecidedError
from tests.isolated import each_in_child

from . import answering
from .calls import STORED, calls

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
ANSWERS, STORED_VALUES = HERE / "answers.jsonl", HERE / "stored.jsonl"
REFUSED = "refused"
SECONDS = 5 * answering.RECORDING_SECONDS  # so that a slower machine loses no answer


def rows(path):
    """Each is a call, a release, and what that gave."""
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def record(release, commit):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "sympy_hbn"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        # The release is in the working directory, and so is found before the checkout's package.
        printed = subprocess.check_output(
            [sys.executable, "-m", answering.__name__],
            input=json.dumps(calls()),
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            text=True,
        )
    answers = {row[0]: row for row in rows(ANSWERS)}
    stored = {(row[0], row[1]): row for row in rows(STORED_VALUES)}
    for call, found in map(json.loads, printed.splitlines()):
        if call.startswith(STORED):
            stored.setdefault((call, release), [call, release, found])
        elif call not in answers or _version(answers[call][1]) <= _version(release):
            answers[call] = [call, release, found]
    for path, table in ((ANSWERS, answers), (STORED_VALUES, stored)):
        lines = (json.dumps(table[key], ensure_ascii=False) + "\n" for key in sorted(table))
        path.write_text("".join(lines), encoding="utf-8")
    print(f"{release} answers {len(printed.splitlines())} of {len(calls())} calls")


def _version(release):
    return tuple(map(int, release.split(".")))


def corrections():
    lines = (HERE / "corrected.txt").read_text(encoding="utf-8").splitlines()
    return dict(line.split(" => ") for line in lines if line and not line.startswith("#"))


def fault(row):
    """What is wrong with today's outcome of a recorded call, or None."""
    call, _, then = row
    try:
        if call.startswith(STORED):
            return _fault_of_stored(call, then)
        now = answering.answer(call)
    except (TooLargeError, UndecidedError) as refusal:
        return None if then == REFUSED else f"is refused: {refusal}"
    except Exception as error:
        return f"fails with {error!r}"
    return None if now == then else f"gives {now}\n    and not {then}"


def _fault_of_stored(call, forms):
    """A stored call may come back as it was, or as the value that it has today."""
    found = {name: answering.opened(name, packed) for name, packed in forms.items()}
    kept = answering.value(call)
    for name, back in found.items():
        if back != kept and _evaluated(back) != _evaluated(kept):
            return f"opens from its {name} as {back}"
    return None


def _evaluated(a):
    return a.func(*a.args) if a.args else a


def replay(words):
    corrected = corrections()
    every = [[call, release, corrected.pop(call, then)] for call, release, then in rows(ANSWERS)]
    if corrected:
        sys.exit(f"these are listed as corrected, but no release answered them: {[*corrected]}")
    chosen = [row for row in every + rows(STORED_VALUES) if any(word in row[0] for word in words)]
    answering.warm_up()
    counts = collections.Counter()
    for (call, release, _), found in zip(
        chosen, each_in_child(fault, chosen, SECONDS), strict=True
    ):
        counts[bool(found)] += 1
        if found:
            print(f"{call}, of {release},\n    {found[:400]}", flush=True)
    print(f"releases: {counts[False]} passed, {counts[True]} failed")
    return bool(counts[True] or not chosen)


def main():
    parser = argparse.ArgumentParser("python -m tests.releases", description=__doc__)
    parser.add_argument("words", nargs="*", help="replay only the calls that hold one of these")
    parser.add_argument("--record", nargs=2, metavar=("VERSION", "COMMIT"))
    arguments = parser.parse_args()
    return record(*arguments.record) if arguments.record else replay(arguments.words or [""])


if __name__ == "__main__":
    sys.exit(main())
