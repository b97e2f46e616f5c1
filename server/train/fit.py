"""Trains the network on the batches in a work folder, from its last checkpoint if there is one.

The trunk is the first third of the training. Each branch does the rest from there, in an order of
its own. So each can have a core, and `blend.py` can take their mean.
"""

import argparse
import math
import random
import time
from pathlib import Path

import torch
from safetensors.torch import load_file
from torch import Tensor

import batches
from network import Network, costs

TRUNK = "trunk"
RATE = 3e-3
TABLE_RATE = 0.02
WEIGHT_DECAY = 0.1
WARM_UP = 150
# A feature that a batch has n times is hidden with the chance DROPOUT / (n + 1). The network would
# otherwise learn its samples by their rare words, and not cope with unknown ones.
DROPOUT = 0.8
# The share of the hidden units that a step drops.
NOISE = 0.1
CHECKPOINT_EVERY = 500
TUNING_BATCHES = 30


class Training:
    def __init__(self, work: Path, name: str) -> None:
        listed = load_file(work / "features.safetensors")
        self.work, self.features, self.cues = work, listed["features"], len(listed["cues"])
        self.checkpoint = work / f"{name}.checkpoint"
        self.network = Network(len(self.features), self.cues)
        self.optimiser = torch.optim.AdamW(
            self.network.parameters(), betas=(0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True
        )
        self.squares = torch.zeros(len(self.features))
        self.done = 0

    def step(self, batch: batches.Batch, pace: float) -> float:
        vectors = self.network.table.index_select(0, batch.rows)
        counts = batch.bags.columns.bincount(minlength=len(vectors))
        is_kept = (torch.rand(len(vectors)) * (counts + 1) > DROPOUT).float()[:, None]
        visible = (vectors * is_kept).requires_grad_()
        loss = costs(batch, self.network(batch, visible, NOISE)).mean()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
        self.optimiser.param_groups[0]["lr"] = RATE * pace
        self.optimiser.step()
        self.optimiser.zero_grad()
        assert visible.grad is not None
        self.update_table(batch.rows, vectors, visible.grad.mul_(is_kept), pace)
        return loss.item()

    def update_table(self, rows: Tensor, vectors: Tensor, gradient: Tensor, pace: float) -> None:
        """RMSProp with one scale for each row, and only for the rows that the batch has."""
        squares = (
            0.99 * self.squares[rows] + 0.01 * gradient.norm(dim=1).square() / gradient.shape[1]
        )
        self.squares[rows] = squares
        # A rare feature has tiny gradients, and would otherwise move as far as a common one.
        steps = TABLE_RATE * pace / (squares.sqrt() + 6e-5)
        vectors.mul_(1 - 5e-4 * pace).addcmul_(gradient, steps[:, None], value=-1)
        self.network.table.index_copy_(0, rows, vectors)

    @torch.no_grad()
    def held_out_cost(self) -> float:
        paths = sorted((self.work / "tune").iterdir())[:TUNING_BATCHES]
        read = (batches.read(path, self.cues) for path in paths)
        each = [costs(it, self.network(it, self.network.table[it.rows])) for it in read]
        return torch.cat(each).mean().item()

    def save(self) -> None:
        state = self.network.state_dict(), self.optimiser.state_dict(), self.squares, self.done
        draft = self.checkpoint.with_suffix(".draft")
        torch.save(state, draft)
        draft.replace(self.checkpoint)

    def resume(self, checkpoint: Path) -> None:
        network, optimiser, self.squares, self.done = torch.load(checkpoint)
        self.network.load_state_dict(network)
        self.optimiser.load_state_dict(optimiser)


def pace(done: int, total: int) -> float:
    """The share of the full learning rate: it rises, holds, and falls to 0 over the last 60%."""
    return min((done + 1) / WARM_UP, 1.0, (total - done) / (0.6 * total))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("name", help=f"`{TRUNK}`, or any other for a branch")
    parser.add_argument("--epochs", type=float, default=3.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--bfloat16", action="store_true", help="for processors that have it")
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    draws = random.Random(f"{arguments.seed} {arguments.name}")
    torch.manual_seed(draws.getrandbits(32))

    training = Training(arguments.work, arguments.name)
    training.network.is_halved = arguments.bfloat16
    if training.checkpoint.exists():
        training.resume(training.checkpoint)
    elif arguments.name != TRUNK:
        training.resume(training.checkpoint.with_stem(TRUNK))
    paths = sorted((arguments.work / "train").iterdir())
    total = max(1, round(arguments.epochs * len(paths)))
    end = math.ceil(total / 3) if arguments.name == TRUNK else total
    epochs = range(math.ceil(arguments.epochs))
    order = [path for _ in epochs for path in draws.sample(paths, len(paths))]

    losses, started = [], time.monotonic()
    for path in order[training.done : end]:
        batch = batches.read(path, training.cues)
        losses.append(training.step(batch, pace(training.done, total)))
        training.done += 1
        if training.done % CHECKPOINT_EVERY == 0 or training.done == end:
            training.save()
            minutes = (time.monotonic() - started) / len(losses) * (end - training.done) / 60
            print(
                f"{arguments.name}, batch {training.done}/{end}:"
                f" {sum(losses) / len(losses):.4f} nats a step,"
                f" {training.held_out_cost():.4f} held out, {minutes:.0f} minutes left",
                flush=True,
            )
            losses, started = [], time.monotonic()


if __name__ == "__main__":
    main()
