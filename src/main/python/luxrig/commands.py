"""Each of luxrig's commands as a function that returns its JSON as plain data.

Positional arguments are the command's, and keywords are its flags: min_errors=500 is --min-errors 500, and in_ is
--in. A list gives a list, True gives a switch, and set={"room.tilt": [0, 30]} gives --set room.tilt=0,30.
With progress=False, only warnings are shown.
"""

import json
import subprocess
from typing import Any, Protocol

from ._launcher import ErrorStream, command_line
from .errors import LuxrigError, from_json


class Command(Protocol):
    def __call__(self, *arguments: Any, progress: bool = True, **flags: Any) -> dict[str, Any]: ...


def _command(name: str) -> Command:
    def call(*arguments: Any, progress: bool = True, **flags: Any) -> dict[str, Any]:
        words = command_line(name, arguments, flags)
        process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        assert process.stdout and process.stderr
        errors = ErrorStream(process.stderr, progress)
        try:
            with process.stdout:
                output = process.stdout.read()
        except BaseException:
            # On this signal luxrig saves its run and turns the light off.
            process.terminate()
            raise
        finally:
            code = process.wait()
        said = errors.last_line()
        try:
            result: dict[str, Any] = json.loads(output.decode(errors="replace"))
        except ValueError:
            raise LuxrigError(f"luxrig {name} ended with exit code {code} and no result: {said}") from None
        if "error" in result:
            raise from_json(result["error"])
        return result

    call.__name__ = call.__qualname__ = name
    call.__doc__ = f"Runs 'luxrig {name}'. 'luxrig help {name}' lists its flags.\n\n{__doc__}"
    return call


adapt = _command("adapt")
calibrate = _command("calibrate")
capacity = _command("capacity")
check = _command("check")
codebook = _command("codebook")
decode = _command("decode")
demo = _command("demo")
devices = _command("devices")
encode = _command("encode")
inspect = _command("inspect")
measure = _command("measure")
play = _command("play")
probe = _command("probe")
replay = _command("replay")
report = _command("report")
reproduce = _command("reproduce")
run = _command("run")
send = _command("send")
simulate = _command("simulate")
train = _command("train")
tune = _command("tune")
