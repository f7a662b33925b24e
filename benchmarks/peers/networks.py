"""VLCnet's receiver and O-OFDMNet in PyTorch. Prints the best frames a second of one task."""

import multiprocessing
import os
import sys
import time
from typing import Callable

import torch
from torch import nn

SECONDS = 1.0
CORES = os.cpu_count() or 1
Step = Callable[[], object]


def vlcnet() -> nn.Module:
    layers: list[nn.Module] = [
        nn.Unflatten(1, (1, 30)), nn.Conv1d(1, 16, 5, padding=2), nn.ReLU(), nn.Flatten(), nn.BatchNorm1d(480)]
    for inputs, outputs in ((480, 100), (100, 50), (50, 50)):
        layers += [nn.Linear(inputs, outputs), nn.ReLU(), nn.BatchNorm1d(outputs)]
    return nn.Sequential(*layers, nn.Linear(50, 4096))


def converter(*widths: int) -> nn.Module:
    layers: list[nn.Module] = []
    for inputs, outputs in zip(widths[:-2], widths[1:-1]):
        layers += [nn.Linear(inputs, outputs), nn.BatchNorm1d(outputs), nn.ReLU()]
    return nn.Sequential(*layers, nn.Linear(*widths[-2:]))


class OOfdmNet(nn.Module):
    """M = 4 and N = 64, from symbols through both converters and back to symbols."""

    def __init__(self) -> None:
        super().__init__()
        self.transmitter = converter(128, 512, 64)
        self.receiver = converter(64, 512, 512, 128)

    def forward(self, symbols: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        chips = torch.sigmoid(self.transmitter(torch.view_as_real(torch.fft.ifft(symbols, norm='ortho')).flatten(1)))
        received = chips + 0.05 * torch.randn_like(chips) if self.training else chips
        return chips, torch.fft.fft(torch.view_as_complex(self.receiver(received).unflatten(1, (64, 2))), norm='ortho')


def training(network: nn.Module, loss: Callable[[], torch.Tensor]) -> Step:
    optimiser = torch.optim.Adam(network.parameters(), 1e-3)

    def step() -> None:
        optimiser.zero_grad(set_to_none=True)
        loss().backward()
        optimiser.step()
    return step


def prepare(task: str, batch: int) -> Step:
    network = vlcnet() if task.startswith('vlcnet') else OOfdmNet()
    samples, labels = torch.randn(batch, 30), torch.randint(4096, (batch,))
    symbols = torch.view_as_complex(torch.randn(batch, 64, 2).sign())

    def joint_loss() -> torch.Tensor:
        chips, estimates = network(symbols)
        power = chips.square()
        return torch.view_as_real(estimates - symbols).square().mean() + 1e-3 * power.amax(1).mean() / power.mean()

    if task == 'vlcnet-train':
        return training(network, lambda: nn.functional.cross_entropy(network(samples), labels))
    if task == 'oofdmnet-train':
        return training(network, joint_loss)
    network.eval()
    if task == 'vlcnet-decode':
        return torch.inference_mode()(lambda: network(samples).argmax(1))
    bits = torch.randint(2, (batch, 64, 2), dtype=torch.uint8)
    return torch.inference_mode()(lambda: torch.view_as_real(network(torch.view_as_complex(bits - 0.5))[1]) > 0)


def rate(task: str, batch: int) -> float:
    torch.set_flush_denormal(True)
    step = prepare(task, batch)
    for _ in range(2):
        step()
    began, steps = time.perf_counter(), 0
    while time.perf_counter() - began < SECONDS:
        step()
        steps += 1
    return steps * batch / (time.perf_counter() - began)


def main(task: str) -> None:
    """PyTorch's threads and OpenBLAS' compete, so each way of sharing the cores is tried, in fresh processes."""
    ways = [(1, 1, CORES), (1, CORES, 1), (1, CORES, CORES)] + ([(CORES, 1, 1)] if task.endswith('decode') else [])
    # Large tensors stay on the heap, in large pages as luxrig's do, instead of being mapped afresh at each step.
    tunables = ('mmap_max=0', f'trim_threshold={1 << 32}', 'hugetlb=1')
    os.environ['GLIBC_TUNABLES'] = ':'.join('glibc.malloc.' + one for one in tunables)
    best = 0.0
    for processes, own, blas in ways:
        os.environ.update(OMP_NUM_THREADS=str(own), OPENBLAS_NUM_THREADS=str(blas))
        with multiprocessing.get_context('spawn').Pool(processes) as pool:
            for batch in (256, 1024, 2048, 4096):
                best = max(best, sum(pool.starmap(rate, [(task, batch)] * processes, chunksize=1)))
    print(best)


if __name__ == '__main__':
    main(sys.argv[1])
