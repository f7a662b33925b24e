"""Transmissions a second from Python, and the memory of both processes over 10,000 of them. Linux only."""

import os
import re
import time
from pathlib import Path

import numpy as np

import luxrig

BLOCK = 2000


def megabytes(pid: int) -> int:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) // 1024


random = np.random.default_rng(1)
with luxrig.open_rig("virtual", progress=False) as rig:
    for done in range(BLOCK, 10_001, BLOCK):
        began = time.perf_counter()
        for _ in range(BLOCK):
            rig.transmit(random.random(1000))
        rate = BLOCK / (time.perf_counter() - began)
        print(f"{done}: {rate:.0f} a second; luxrig {megabytes(rig.pid)} MB, Python {megabytes(os.getpid())} MB")
