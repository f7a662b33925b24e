"""VLCnet's receiver and O-OFDMNet in PyTorch. Prints the best frames a second of one task."""

import multiprocessing
import os
import sys
import time
from typing import Callable

import torch
from torch import nn

SECONDS = 1.5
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
    return torch.inference_mode()(lambda: torch.view_as_real(network(symbols)[1]) > 0)


def rate(task: str, batch: int) -> float:
    step = prepare(task, batch)
    for _ in range(3):
        step()
    began, steps = time.perf_counter(), 0
    while time.perf_counter() - began < SECONDS:
        step()
        steps += 1
    return steps * batch / (time.perf_counter() - began)


def main(task: str) -> None:
    batches = (256, 1024, 4096)
    best = max(rate(task, batch) for batch in batches)
    if task.endswith('decode'):
        # Decoding also splits into a process for each core.
        os.environ.update(OMP_NUM_THREADS='1', OPENBLAS_NUM_THREADS='1')
        with multiprocessing.get_context('spawn').Pool(CORES) as pool:
            for batch in (64, *batches):
                best = max(best, sum(pool.starmap(rate, [(task, batch)] * CORES, chunksize=1)))
    print(best)


if __name__ == '__main__':
    main(sys.argv[1])
