"""Jobs that may hang or abort, each run in a child process with limits on time and memory."""

import functools
import gc
import multiprocessing
import os
import pickle
import resource
import signal

MAX_BYTES = 3 << 30
LOST = "no answer in time, or the process died"


def in_child(job, *arguments, seconds):
    """Return ``job(*arguments)``, or `LOST` if it takes more processor time or kills its process.

    An exception in the job is a fault of the caller's, and is raised here.
    """
    read, write = os.pipe()
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            found = True, job(*arguments)
        except BaseException as error:
            found = False, repr(error)
        with os.fdopen(write, "wb") as pipe:
            pickle.dump(found, pipe)
        os._exit(0)
    os.close(write)
    with os.fdopen(read, "rb") as pipe:
        data = pipe.read()
    if os.waitpid(child, 0)[1] or not data:
        return LOST
    has_returned, found = pickle.loads(data)
    if not has_returned:
        raise RuntimeError(f"{job.__name__}{arguments!r:.300} raised {found}")
    return found


def on_every_core(job, items):
    """Yield ``job(item)`` for each item, in order. The job is expected to call `in_child`."""
    gc.freeze()  # so that a collection in a child does not copy all of its parent's memory
    with multiprocessing.get_context("fork").Pool() as pool:
        yield from pool.imap(job, items)


def each_in_child(job, items, seconds):
    return on_every_core(functools.partial(in_child, job, seconds=seconds), items)
