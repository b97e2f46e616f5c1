"""The hand-written gradients, learning, and weights that are written and read again."""

import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
import torch
from safetensors.numpy import save_file

sys.path.insert(0, str(Path(__file__).parent.parent))

import batches  # noqa: E402
import ranker  # noqa: E402
from blend import mixed  # noqa: E402
from fit import Training  # noqa: E402
from meanings import shortened, topics  # noqa: E402
from network import STEP_BAGS, SUMMARY_BAGS, WIDTH, Network  # noqa: E402
from sparse import matches, product  # noqa: E402

FEATURES, CUES = 30, 5


def small_batch():
    """Two holes with three steps in all, and options among four items."""
    random = np.random.default_rng(0)
    lengths = random.integers(1, 4, 2 * SUMMARY_BAGS + 2 * 3 + 2 + 3 * STEP_BAGS + 4)
    arrays = {
        "rows": np.arange(FEATURES),
        "bag_features": random.integers(0, FEATURES, lengths.sum()),
        "bag_lengths": lengths,
        "token_counts": [1, 2],
        "choice_counts": [2, 0],
        "step_counts": [2, 1],
        "step_lengths": [0, 2, 0],
        "step_echoes": [0, 0, 2],
        "echoing_options": [6],
        "option_echoes": [2],
        "option_counts": [2, 3, 2],
        "option_items": [0, 1, 1, 2, 3, 3, 0],
        "option_rarities": [0, 16, 0, 0, 8, 0, 0],
        "cue_counts": [1, 0, 2, 0, 1, 0, 1],
        "cue_numbers": [0, 1, 4, 2, 3],
        "cue_values": [255, 100, 255, 30, 255],
    }
    return batches.from_arrays({k: np.array(v, np.uint16) for k, v in arrays.items()}, CUES)


class Gradients(unittest.TestCase):
    def test_match_finite_differences(self):
        links = small_batch().items
        left, right = (torch.randn(n, 3, dtype=torch.double, requires_grad=True) for n in (3, 4))
        values = torch.randn(7, dtype=torch.double)
        self.assertTrue(torch.autograd.gradcheck(lambda x: product(links, values, x), [right]))
        self.assertTrue(torch.autograd.gradcheck(lambda x, y: matches(links, x, y), [left, right]))


class Tiles(unittest.TestCase):
    def test_a_tile_has_steps_of_one_hole(self):
        with mock.patch.object(batches, "STEPS_OF_A_TILE", 3):
            tiles, holes = batches.tiled(np.array([7, 1, 3]))
        self.assertEqual(tiles.group.bincount().tolist(), [3, 3, 1, 1, 3])
        self.assertEqual(holes.tolist(), [0, 0, 0, 1, 2])


class Runs(unittest.TestCase):
    def setUp(self):
        torch.manual_seed(0)
        self.work = Path(self.enterContext(tempfile.TemporaryDirectory()))
        listed = {"features": np.arange(FEATURES, dtype=np.uint32), "cues": np.arange(CUES)}
        save_file(listed, self.work / "features.safetensors")
        self.batch, self.training = small_batch(), Training(self.work, "network")
        self.losses = [self.training.step(self.batch, 0.3) for _ in range(30)]
        self.training.save()

    def scores(self, network):
        return network(self.batch, network.table[self.batch.rows])

    def test_the_loss_falls(self):
        self.assertLess(self.losses[-1], self.losses[0] / 5)

    def test_the_order_of_words_counts_within_a_hole_only(self):
        reader, tokens = self.training.network.reader, torch.randn(5, WIDTH)
        holes = batches.Ragged.of(np.array([3, 2]))
        read, gist = reader(holes, tokens)
        swapped, other_gist = reader(holes, tokens[[0, 2, 1, 3, 4]])
        self.assertFalse(torch.allclose(gist[0], other_gist[0]))
        torch.testing.assert_close(read[3:], swapped[3:])

    def test_a_checkpoint_restores_the_network(self):
        resumed = Training(self.work, "network")
        resumed.resume(resumed.checkpoint)
        self.assertTrue(self.scores(resumed.network).equal(self.scores(self.training.network)))

    def test_exported_weights_score_about_the_same(self):
        self.training.network.export(self.training.features, self.work / "network.safetensors")
        imported, _ = Network.imported(self.work / "network.safetensors")
        wanted = self.scores(self.training.network)
        torch.testing.assert_close(self.scores(imported), wanted, atol=0.1, rtol=0.02)


class Blends(unittest.TestCase):
    def test_the_branches_share_what_the_trunk_leaves(self):
        trunk, *branches = ({"weight": torch.tensor([it])} for it in (1.0, 10.0, 30.0))
        self.assertEqual(mixed(trunk, branches, 0.25)["weight"].item(), 15.25)


class Rankers(unittest.TestCase):
    def test_one_ranker_gives_the_mean_of_several(self):
        torch.manual_seed(0)
        costs, qualities = torch.zeros(40, 2), torch.randn(40, 2, 5)
        is_meant = qualities[..., 4] > qualities[..., 4].flip(1)
        with mock.patch.object(ranker, "STEPS", 60):
            members = [ranker.fitted(costs, qualities, is_meant) for _ in range(2)]
        scores = ranker.mean(members)(qualities)
        torch.testing.assert_close(scores, (members[0](qualities) + members[1](qualities)) / 2)
        self.assertGreater((scores > scores.flip(1)).eq(is_meant).float().mean(), 0.9)


class Meanings(unittest.TestCase):
    def test_like_words_stay_together(self):
        torch.manual_seed(0)
        words = torch.randn(2, 20).repeat_interleave(10, 0) + 0.1 * torch.randn(20, 20)
        typical = torch.arange(20) % 10 > 0
        vectors = shortened(words, typical, 4)
        self.assertGreater(vectors[0] @ vectors[1], 0.9)
        found = topics(vectors, typical, 5).tolist()
        self.assertFalse(set(found[:10]) & set(found[10:]))
