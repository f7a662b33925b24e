"""A modem of your own over a rig: 4-PAM with a least-squares equaliser. Give a rig's name, or none."""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import luxrig

GRAY_CODE = np.array([[0, 0], [0, 1], [1, 1], [1, 0]])
REACH = 7
TRAINING_SYMBOLS = 4000
DATA_SYMBOLS = 100_000


def windows(samples: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each sample, with its neighbours and a constant."""
    rows = sliding_window_view(np.pad(samples, REACH, mode="edge"), 2 * REACH + 1)
    return np.column_stack([rows, np.ones(len(samples))])


def main(rig_name: str = "virtual-office") -> None:
    random = np.random.default_rng(1)
    training = random.integers(4, size=TRAINING_SYMBOLS)
    data = random.integers(4, size=DATA_SYMBOLS)
    with luxrig.open_rig(rig_name) as rig:
        equaliser = np.linalg.lstsq(windows(rig.transmit(training / 3)), training, rcond=None)[0]
        samples = rig.transmit(data / 3)
    decided = np.clip(np.rint(windows(samples) @ equaliser), 0, 3).astype(int)
    print(f"bit error rate: {np.mean(GRAY_CODE[decided] != GRAY_CODE[data]):.2e}")


if __name__ == "__main__":
    main(*sys.argv[1:])
