"""Networks that were trained apart. Together they do better than each, and one can learn that."""

from pathlib import Path

import torch
from torch import Tensor

from batches import Batch
from network import Network, log_chances


class Teachers:
    def __init__(self, weights: list[Path], features: Tensor, is_halved: bool) -> None:
        self.networks = []
        for path in weights:
            network, own = Network.imported(path)
            if not own.long().equal(features.long()):
                raise SystemExit(f"{path} was not trained on the samples of this work folder")
            network.is_halved = is_halved
            self.networks.append(network)
        self.remembered: dict[Path, Tensor] = {}

    @torch.no_grad()
    def chances(self, path: Path, batch: Batch) -> Tensor:
        """Of each option of the batch that was read from `path`."""
        if path not in self.remembered:
            scores = torch.stack([it(batch, it.table[batch.rows]) for it in self.networks]).mean(0)
            self.remembered[path] = batch.options.unpad(log_chances(batch, scores)).exp().half()
        return self.remembered[path].float()
