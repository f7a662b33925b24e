"""luxrig from Python: an open rig, a calibration's model, and each command as a function."""

from .commands import (
    adapt, calibrate, capacity, check, codebook, decode, demo, devices, encode, inspect, measure, play, probe,
    replay, report, reproduce, run, send, simulate, train, tune,
)
from .errors import InputError, LuxrigError, ResultError, RigError
from .link import Model, Rig, open_model, open_rig

__all__ = [
    "InputError", "LuxrigError", "Model", "ResultError", "Rig", "RigError", "open_model", "open_rig", "adapt",
    "calibrate", "capacity", "check", "codebook", "decode", "demo", "devices", "encode", "inspect", "measure",
    "play", "probe", "replay", "report", "reproduce", "run", "send", "simulate", "train", "tune",
]
