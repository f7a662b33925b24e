"""The errors that luxrig raises, one for each of its exit codes."""

from typing import Any, Mapping


class LuxrigError(Exception):
    """Any failure, with luxrig's own message."""


class InputError(LuxrigError, ValueError):
    """An argument or a file is wrong. Nothing was done."""


class RigError(LuxrigError):
    """The rig failed, or luxrig's process has ended."""


class ResultError(LuxrigError):
    """The work was done but gave no result, as when no light arrives."""


def from_json(error: Mapping[str, Any]) -> LuxrigError:
    """The exception for the "error" field of luxrig's JSON."""
    kinds = {"input": InputError, "rig": RigError}
    return kinds.get(error["kind"], ResultError)(error["message"])
