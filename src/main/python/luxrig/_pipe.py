"""One running 'luxrig pipe', to which arrays go and from which they come back."""

import contextlib
import json
import subprocess
import threading
import weakref
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from ._launcher import ErrorStream, command_line
from .errors import RigError, from_json

_FLOAT = np.dtype("<f4")
_SECONDS_TO_END = 10


def _end(process: "subprocess.Popen[bytes]") -> None:
    """When its input ends, luxrig turns the light off and exits. That also happens if Python is killed."""
    assert process.stdin and process.stdout
    with contextlib.suppress(OSError):
        process.stdin.close()
    process.stdout.close()
    try:
        process.wait(_SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        process.terminate()
        process.wait()


class Pipe:
    def __init__(self, flags: Mapping[str, Any], progress: bool) -> None:
        # In a session of its own, it survives the Ctrl-C that stops some other cell of a notebook.
        self.process = subprocess.Popen(
            command_line("pipe", [], flags),
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True)
        assert self.process.stdin and self.process.stdout and self.process.stderr
        self._requests = self.process.stdin
        self._answers = self.process.stdout
        self._errors = ErrorStream(self.process.stderr, progress)
        self._lock = threading.Lock()
        self.close = weakref.finalize(self, _end, self.process)
        try:
            self.greeting = self._read_greeting()
        except BaseException:
            self.close()
            raise

    def _read_greeting(self) -> dict[str, Any]:
        text = self._answers.readline()
        if b'"count"' not in text:
            # luxrig failed to start, and its JSON says why, over several lines.
            text += self._answers.read()
        if not text.strip():
            raise self._ended()
        greeting: dict[str, Any] = json.loads(text.decode(errors="replace"))
        if "error" in greeting:
            raise from_json(greeting["error"])
        return greeting

    def _ended(self) -> RigError:
        self.close()
        return RigError(f"luxrig's process has ended with exit code {self.process.returncode}; open it again. "
                        f"It last said: {self._errors.last_line() or 'nothing'}")

    def ask(self, request: Mapping[str, Any], values: NDArray[np.float64]) -> NDArray[np.float64]:
        line = json.dumps({**request, "count": values.size}).encode() + b"\n"
        with self._lock:
            if not self.close.alive:
                raise RigError("this is closed; open it again")
            try:
                self._requests.write(line + values.astype(_FLOAT).tobytes())
                self._requests.flush()
                answer = json.loads(self._answers.readline())
                samples = np.frombuffer(self._answers.read(_FLOAT.itemsize * answer["count"]), _FLOAT, answer["count"])
            except (OSError, ValueError):
                raise self._ended() from None
            except BaseException:
                # After an interruption, the next answer would be this request's.
                self.close()
                raise
        if "error" in answer:
            raise from_json(answer["error"])
        return samples.astype(np.float64)
