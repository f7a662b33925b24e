"""Trains an autoencoder through a rig's calibration, and then measures it over the rig. Give a rig's name, or none."""

import sys
import tempfile
from pathlib import Path
from typing import Any, Callable

import torch
from torch import Tensor, nn

import luxrig

MESSAGES = 16
LEVELS_A_MESSAGE = 4
STEPS = 600
BATCH = 512
COUNTED_MESSAGES = 30_000


class ThroughModel(torch.autograd.Function):
    """Makes a luxrig model a step of PyTorch's graph."""

    @staticmethod
    def forward(context: Any, levels: Tensor, model: luxrig.Model) -> Tensor:
        context.levels, context.model = levels.detach().numpy(), model
        return torch.from_numpy(model(context.levels, noise=True)).float()

    @staticmethod
    def backward(context: Any, at_samples: Tensor) -> tuple[Tensor, None]:
        return torch.from_numpy(context.model.gradient(context.levels, at_samples.numpy())).float(), None


class Autoencoder(nn.Module):
    """Sends messages back to back. The decoder also sees the samples of each message's two neighbours."""

    def __init__(self) -> None:
        super().__init__()
        self.words = nn.Parameter(torch.randn(MESSAGES, LEVELS_A_MESSAGE))
        self.decoder = nn.Sequential(nn.Linear(3 * LEVELS_A_MESSAGE, 64), nn.ReLU(), nn.Linear(64, MESSAGES))

    def forward(self, messages: Tensor, link: Callable[[Tensor], Tensor]) -> Tensor:
        samples = link(torch.sigmoid(self.words)[messages].flatten())
        padded = nn.functional.pad(4 * (samples - 0.5), (LEVELS_A_MESSAGE, LEVELS_A_MESSAGE))
        scores: Tensor = self.decoder(padded.unfold(0, 3 * LEVELS_A_MESSAGE, LEVELS_A_MESSAGE))
        return scores


def train(link: Callable[[Tensor], Tensor]) -> Autoencoder:
    modem = Autoencoder()
    optimiser = torch.optim.Adam(modem.parameters(), lr=0.02)
    for _ in range(STEPS):
        messages = torch.randint(MESSAGES, (BATCH,))
        optimiser.zero_grad()
        nn.functional.cross_entropy(modem(messages, link), messages).backward()
        optimiser.step()
    return modem


def error_rate(modem: Autoencoder, link: Callable[[Tensor], Tensor]) -> float:
    messages = torch.randint(MESSAGES, (COUNTED_MESSAGES,))
    with torch.no_grad():
        return float((modem(messages, link).argmax(1) != messages).float().mean())


def main(rig_name: str = "virtual-harsh") -> None:
    torch.manual_seed(1)
    # The network is tiny, and more threads would only compete with luxrig's.
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as folder:
        calibration = Path(folder, "link.json")
        luxrig.calibrate(rig=rig_name, out=calibration)
        with luxrig.open_model(calibration) as model:
            modem = train(lambda levels: ThroughModel.apply(levels, model))
            print(f"message errors on the model: {error_rate(modem, lambda x: ThroughModel.apply(x, model)):.2e}")
        with luxrig.open_rig(rig_name, calibration=calibration) as rig:
            measured = error_rate(modem, lambda levels: torch.from_numpy(rig.transmit(levels.numpy())).float())
            print(f"message errors over the rig: {measured:.2e}")


if __name__ == "__main__":
    main(*sys.argv[1:])
