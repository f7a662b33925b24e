"""Finds luxrig's launcher, and starts a command with it."""

import importlib.metadata
import json
import os
import shutil
import sys
import threading
from pathlib import Path
from typing import IO, Any, Iterable, Iterator, Mapping
from urllib.parse import urlparse
from urllib.request import url2pathname

from .errors import InputError, LuxrigError


def _source_folders() -> Iterator[Path]:
    """The folder that holds this package, and then the one that pip installed it from."""
    yield Path(__file__).resolve().parent.parent
    try:
        origin = importlib.metadata.distribution("luxrig").read_text("direct_url.json")
    except importlib.metadata.PackageNotFoundError:
        return
    url = urlparse(json.loads(origin)["url"] if origin else "")
    if url.scheme == "file":
        yield Path(url2pathname(url.path))


def _find_launcher() -> str:
    if os.environ.get("LUXRIG"):
        named = shutil.which(os.environ["LUXRIG"])
        if named is None:
            raise InputError(f"LUXRIG is {os.environ['LUXRIG']}, which is not a program; set it to luxrig's launcher")
        return named
    for folder in _source_folders():
        in_archive = folder.parent / "bin" / ("luxrig.cmd" if os.name == "nt" else "luxrig")
        in_checkout = folder.parent.parent.parent / "luxrig"
        for launcher in (in_archive, in_checkout):
            if folder.name == "python" and launcher.is_file():
                return str(launcher)
    on_path = shutil.which("luxrig")
    if on_path is None:
        raise LuxrigError("luxrig's launcher was not found; put it on the PATH, or set LUXRIG to its path")
    return on_path


def _word(value: Any) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    return ",".join(map(_word, value)) if isinstance(value, Iterable) else str(value)


def command_line(command: str, arguments: Iterable[Any], flags: Mapping[str, Any]) -> list[str]:
    """The words that run a command and ask for JSON. No shell reads them."""
    words = [_find_launcher(), command, "--json"]
    for name, value in flags.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={_word(values)}" for key, values in value.items()]
        elif value is not None and value is not False:
            words.append(f"{flag}={_word(value)}")
    return [*words, "--", *map(_word, arguments)]


class ErrorStream(threading.Thread):
    """Copies a process's progress and warnings to sys.stderr, which a notebook shows too."""

    def __init__(self, stream: IO[bytes], progress: bool) -> None:
        super().__init__(daemon=True)
        self._stream = stream
        self._progress = progress
        self._last_line = ""
        self.start()

    def run(self) -> None:
        with self._stream:
            for raw in self._stream:
                line = raw.decode(errors="replace").rstrip()
                self._last_line = line or self._last_line
                # The message of a failure is raised instead.
                if line.startswith("warning:") or (self._progress and not line.startswith(("luxrig: ", "See 'luxrig"))):
                    print(line, file=sys.stderr, flush=True)

    def last_line(self) -> str:
        """What an ended process said last."""
        self.join(timeout=2)
        return self._last_line.removeprefix("luxrig: ")
