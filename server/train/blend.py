"""Makes one network of the trunk and the branches that `fit.py` trained."""

import argparse
import json
from pathlib import Path

import torch
from torch import Tensor

from fit import TRUNK, Training
from network import CUE_WIDTH, WIDTH

# The trunk knows the samples less than the branches do, so a share of it may suit other code.
SHARES_OF_THE_TRUNK = (0.0, 0.05, 0.1, 0.15, 0.2, 0.3)
TEMPERING = 0.95

Weights = dict[str, Tensor]


def mixed(trunk: Weights, branches: list[Weights], share: float) -> Weights:
    def mean(name: str) -> Tensor:
        return torch.stack([it[name] for it in branches]).mean(0)

    return {name: mean(name).lerp(it, share) for name, it in trunk.items()}


@torch.no_grad()
def temper(training: Training) -> None:
    """Flattens the scores for as long as that suits held-out code better."""
    layer, best = training.network.query, training.held_out_cost()
    factors = torch.full((layer.out_features,), TEMPERING)
    factors[WIDTH : WIDTH + CUE_WIDTH] = 1

    def scale(by: Tensor) -> None:
        layer.weight.mul_(by[:, None])
        layer.bias.mul_(by)

    while True:
        scale(factors)
        cost = training.held_out_cost()
        if cost >= best:
            return scale(1 / factors)
        best = cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("branches", nargs="+")
    arguments = parser.parse_args()
    trunk, *branches = (Training(arguments.work, it) for it in [TRUNK, *arguments.branches])
    for it in trunk, *branches:
        it.resume(it.checkpoint)
    batches = trunk.done + sum(it.done - trunk.done for it in branches)
    weights = trunk.network.state_dict(), [it.network.state_dict() for it in branches]
    blend = Training(arguments.work, "network")

    def cost_with(share: float) -> float:
        blend.network.load_state_dict(mixed(*weights, share))
        cost = blend.held_out_cost()
        print(f"{cost:.4f} nats a step held out, with {share:.0%} of the trunk")
        return cost

    blend.network.load_state_dict(mixed(*weights, min(SHARES_OF_THE_TRUNK, key=cost_with)))
    temper(blend)
    blend.network.export(blend.features, arguments.work / "network.safetensors")
    summary = {"batches": batches, "cost": blend.held_out_cost()}
    print(f"{summary['cost']:.4f} nats a step held out, blended and tempered")
    (arguments.work / "network.json").write_text(json.dumps(summary))


if __name__ == "__main__":
    main()
