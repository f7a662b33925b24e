"""A rig and a calibration's model, each as a function from drive levels to samples."""

import operator
import os
from typing import Any, Optional, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._pipe import Pipe
from .errors import InputError

_Path = Union[str, "os.PathLike[str]"]
_Self = TypeVar("_Self", bound="_Open")


def _vector(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} is not an array of one shape: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} has the type {array.dtype}; give real numbers")
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} has the shape {array.shape}; give one dimension with at least one value")
    return array.astype(np.float64)


def _levels(values: ArrayLike) -> NDArray[np.float64]:
    levels = _vector("levels", values)
    wrong = np.flatnonzero(~((levels >= 0) & (levels <= 1)))
    if wrong.size:
        shown = "NaN" if np.isnan(levels[wrong[0]]) else levels[wrong[0]]
        raise InputError(f"levels[{wrong[0]}] is {shown}; give drive levels from 0 to 1")
    return levels


class _Open:
    def __init__(self, pipe: Pipe) -> None:
        self._pipe = pipe

    @property
    def symbol_rate(self) -> Optional[float]:
        """Levels a second. A calibration from recordings may have none."""
        rate: Optional[float] = self._pipe.greeting["symbolRate"]
        return rate

    @property
    def pid(self) -> int:
        """The id of luxrig's process."""
        return self._pipe.process.pid

    def close(self) -> None:
        """Ends luxrig's process, and so turns any light off."""
        self._pipe.close()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *unused: Any) -> None:
        self.close()


class Rig(_Open):
    """An open rig, from open_rig."""

    def transmit(self, levels: ArrayLike, samples_per_symbol: int = 1) -> NDArray[np.float64]:
        """Plays levels from 0 to 1, and returns their samples alone, as 'luxrig play --aligned' does."""
        request = {"do": "transmit", "samplesPerSymbol": operator.index(samples_per_symbol)}
        return self._pipe.ask(request, _levels(levels))


class Model(_Open):
    """A calibration's model, from open_model. Its samples are on the scale of Rig.transmit."""

    def __call__(self, levels: ArrayLike, noise: bool = False) -> NDArray[np.float64]:
        """One sample for each level, with fresh noise like the calibrated one if that is asked for."""
        return self._pipe.ask({"do": "simulate" if noise else "expect"}, _levels(levels))

    def gradient(self, levels: ArrayLike, at_samples: ArrayLike) -> NDArray[np.float64]:
        """The gradient of sum(at_samples * model(levels)) with respect to the levels."""
        checked = _levels(levels)
        weights = _vector("at_samples", at_samples)
        if weights.size != checked.size or not np.isfinite(weights).all():
            raise InputError(f"at_samples must have one finite value for each of the {checked.size} levels")
        return self._pipe.ask({"do": "gradient"}, np.concatenate([checked, weights]))


def open_rig(rig: _Path = "virtual", *, calibration: Optional[_Path] = None, symbol_rate: Optional[float] = None,
             seed: int = 1, progress: bool = True) -> Rig:
    """Opens a rig file, a shipped rig or serial:PORT. With a calibration, it samples at the phase of that model."""
    return Rig(Pipe({"rig": rig, "calibration": calibration, "symbol_rate": symbol_rate, "seed": seed}, progress))


def open_model(calibration: _Path, *, seed: int = 1) -> Model:
    """Opens the model in a file from 'luxrig calibrate'."""
    return Model(Pipe({"calibration": calibration, "seed": seed}, progress=True))
