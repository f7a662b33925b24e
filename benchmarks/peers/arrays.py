"""Fitting taps and reading a CSV file with NumPy and SciPy. Prints the best samples a second of one task."""

import sys
import timeit
from typing import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, signal

SAMPLES = 1_000_000
TAPS = 64


def best_rate(*ways: Callable[[], object]) -> float:
    return SAMPLES / min(min(timeit.repeat(way, number=1, repeat=3)) for way in ways)


def fit() -> float:
    random = np.random.default_rng(1)
    sent = random.integers(2, size=SAMPLES) - 0.5
    received = signal.lfilter([1, 0.5, 0.2], 1, sent) + 0.1 * random.standard_normal(SAMPLES)

    def by_gram() -> object:
        rows = np.ascontiguousarray(sliding_window_view(sent, TAPS)[:, ::-1])
        return linalg.solve(rows.T @ rows, rows.T @ received[TAPS - 1:], assume_a='pos')

    def by_correlation() -> object:
        own, cross = ([sent[:SAMPLES - lag] @ other[lag:] for lag in range(TAPS)] for other in (sent, received))
        return linalg.solve_toeplitz(own, cross)

    return best_rate(by_gram, by_correlation)


if __name__ == '__main__':
    print(fit() if sys.argv[1] == 'fit' else best_rate(lambda: np.loadtxt(sys.argv[2], delimiter=',', skiprows=1)))
