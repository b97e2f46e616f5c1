"""Fits the ranker on the contenders that `inhabit-train rank` wrote.

`server/crates/model/src/ranker.rs` is its twin.
"""

import argparse
import json
import math
from pathlib import Path

import torch
from safetensors.torch import load_file, save_file
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from network import flipped, halved

HIDDEN = 32
STEPS = 900
HOLES_OF_A_STEP = 512
# The holes come from some dozens of repositories, so the weights are held near 0.
PENALTY = 2e-3
# The first qualities are costs, whose direct weights are left free.
COSTS = 3


class Ranker(nn.Module):
    def __init__(self, qualities: int) -> None:
        super().__init__()
        self.hidden = nn.Linear(qualities, HIDDEN)
        self.output = nn.Parameter(torch.zeros(HIDDEN))
        self.direct = nn.Parameter(torch.zeros(qualities))

    def forward(self, qualities: Tensor) -> Tensor:
        """What to take off each fill's cost."""
        hidden: Tensor = self.hidden(qualities).relu()
        return hidden @ self.output + qualities @ self.direct

    @staticmethod
    def imported(path: Path) -> "Ranker":
        tensors = {name: flipped(name, it.float()) for name, it in load_file(path).items()}
        ranker = Ranker(len(tensors["direct"]))
        ranker.load_state_dict(tensors)
        return ranker


def loss(ranker: Ranker, costs: Tensor, qualities: Tensor, is_meant: Tensor) -> Tensor:
    """That none of a hole's fills was meant is one more option, with the score 0."""
    scores = torch.cat([ranker(qualities) - costs, torch.zeros(len(costs), 1)], 1)
    is_right = torch.cat([is_meant, ~is_meant.any(1, keepdim=True)], 1)
    return (scores.logsumexp(1) - scores.masked_fill(~is_right, -math.inf).logsumexp(1)).mean()


def main() -> None:
    parser = argparse.ArgumentParser(description="Fits the ranker.")
    parser.add_argument("contenders", type=Path, nargs="+")
    parser.add_argument("weights", type=Path)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    lines = (line for path in arguments.contenders for line in path.read_text().splitlines())
    trials = (json.loads(line) for line in lines)
    holes = [trial["contenders"] for trial in trials if trial["contenders"]]

    def column(index: int, filler: float) -> Tensor:
        rows = [torch.tensor([fill[index] for fill in hole]) for hole in holes]
        return pad_sequence(rows, batch_first=True, padding_value=filler)

    data = column(0, 1e4), column(1, 0), column(2, 0)
    ranker = Ranker(data[1].shape[2])
    print(f"{len(holes)} holes, {loss(ranker, *data).item():.4f} nats without the ranker")
    optimiser = torch.optim.Adam(ranker.parameters())
    for step in range(STEPS):
        optimiser.param_groups[0]["lr"] = 0.02 * (1 - step / STEPS)
        chosen = torch.randint(len(holes), (HOLES_OF_A_STEP,))
        weights = ranker.hidden.weight, ranker.output, ranker.direct[COSTS:]
        size = sum(it.square().sum() for it in weights)
        (loss(ranker, *(it[chosen] for it in data)) + PENALTY * size).backward()
        optimiser.step()
        optimiser.zero_grad()
    print(f"{loss(ranker, *data).item():.4f} nats with it")
    save_file(halved(ranker), arguments.weights)


if __name__ == "__main__":
    main()
