"""The analyst's side: runs the server's calls on three threads, until the server goes away."""

import logging
import os
import pickle
import signal
import struct
import sys
import threading
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, Literal, get_args

from readlight.errors import ReadlightError, UnavailableError
from readlight.home import Home
from readlight.workspace import Workspace

# Ranking has a lane to itself, because whatever else a person waits on may have to wait for the database in turn.
Lane = Literal["ranking", "quick", "slow"]
# A thread that has let go of the interpreter, as it does for every query, waits this long to get it back from a busy
# one. At Python's 5 ms, background work would stretch a search to seconds.
_SWITCH_S = 0.0002

_LENGTH = struct.Struct("<Q")
_log = logging.getLogger(__name__)


def write_frame(pipe: IO[bytes], content: object) -> None:
    """Pickle is safe here: both ends of the pipe are this program."""
    body = pickle.dumps(content)
    pipe.write(_LENGTH.pack(len(body)) + body)
    pipe.flush()


def read_frame(pipe: IO[bytes]) -> Any:
    (length,) = _LENGTH.unpack(_read_exactly(pipe, _LENGTH.size))
    return pickle.loads(_read_exactly(pipe, length))


def _read_exactly(pipe: IO[bytes], length: int) -> bytes:
    content = pipe.read(length)
    if len(content) < length:
        raise EOFError
    return content


def _work(workspace: Workspace, calls: SimpleQueue[Any], answers: IO[bytes], answering: threading.Lock) -> None:
    while True:
        number, function, args, kwargs = calls.get()
        try:
            value = function(workspace, *args, **kwargs)
            with answering:
                write_frame(answers, (number, value, None))
        except Exception as error:
            with answering:
                write_frame(answers, (number, None, _portable(error)))


def _portable(error: Exception) -> Exception:
    """A plain exception, since not every kind can be pickled."""
    if isinstance(error, ReadlightError):
        return (UnavailableError if isinstance(error, UnavailableError) else ReadlightError)(str(error))
    _log.error("A call failed in the analyst", exc_info=error)
    return RuntimeError(f"The analyst failed with {type(error).__name__}.")


def main(home: Home) -> None:
    # Ctrl-C reaches the whole process group, and the server decides when this ends.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A native library that prints must not write into the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.setswitchinterval(_SWITCH_S)
    workspace, answering = Workspace(home), threading.Lock()
    lanes: dict[Lane, SimpleQueue[Any]] = {lane: SimpleQueue() for lane in get_args(Lane)}
    for calls in lanes.values():
        threading.Thread(target=_work, args=(workspace, calls, answers, answering), daemon=True).start()
    try:
        while True:
            number, lane, *call = read_frame(sys.stdin.buffer)
            lanes[lane].put((number, *call))
    except EOFError:
        # Native code may still be running on a lane, and an orderly exit would unload it under its feet.
        os._exit(0)


if __name__ == "__main__":
    main(Home(Path(sys.argv[1])))
