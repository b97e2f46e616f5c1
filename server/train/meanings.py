"""Gives each word of the corpus a short vector and a topic, from a pretrained sentence encoder.

`server/crates/model/src/meanings.rs` reads them.
"""

import argparse
from pathlib import Path

import torch
from safetensors.torch import save_file
from torch import Tensor
from torch.nn.functional import normalize

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
WIDTH = 64
LENGTH = 255
TOPICS = 384
ROUNDS = 20
SHORTEST_ROOT = 4
WORDS_OF_A_BATCH = 512


@torch.no_grad()
def encoded(spellings: dict[int, str], encoder: str) -> tuple[list[int], Tensor]:
    """The stems whose words the encoder knows, in rising order, and their vectors."""
    # It takes seconds to import, and the tests do not need it.
    from transformers import AutoModel, AutoTokenizer

    tokenizer, model = AutoTokenizer.from_pretrained(encoder), AutoModel.from_pretrained(encoder)

    def is_known(word: str) -> bool:
        # It spells out any other, and would take `idx` to be like `dbx`.
        pieces = tokenizer.tokenize(word)
        return len(pieces) == 1 or len(pieces) == 2 and len(pieces[0]) >= SHORTEST_ROOT

    stems = sorted(stem for stem, word in spellings.items() if is_known(word))
    words = [spellings[stem] for stem in stems]
    vectors = []
    for start in range(0, len(words), WORDS_OF_A_BATCH):
        inputs = tokenizer(words[start:][:WORDS_OF_A_BATCH], padding=True, return_tensors="pt")
        states = model(**inputs).last_hidden_state
        vectors.append((states * inputs["attention_mask"][..., None]).sum(1))
    return stems, normalize(torch.cat(vectors))


def shortened(vectors: Tensor, width: int) -> Tensor:
    """Along their main axes, each of length 1."""
    centred = vectors - vectors.mean(0)
    axes = torch.linalg.svd(centred, full_matrices=False).Vh[:width]
    return normalize(centred @ axes.T)


def topics(vectors: Tensor, count: int) -> Tensor:
    """The cluster of each vector, by k-means on the sphere."""
    centres = vectors[torch.randperm(len(vectors))[:count]]
    for _ in range(ROUNDS):
        nearest = (vectors @ centres.T).argmax(1)
        centres = normalize(torch.zeros_like(centres).index_add_(0, nearest, vectors))
    return nearest


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes the meanings of words.")
    parser.add_argument("words", type=Path, help="the list that `inhabit-train words` printed")
    parser.add_argument("meanings", type=Path)
    parser.add_argument("--encoder", default=ENCODER, help="a name on Hugging Face, or a folder")
    arguments = parser.parse_args()
    torch.manual_seed(0)
    rows = (line.split("\t") for line in arguments.words.read_text().splitlines())
    stems, vectors = encoded({int(stem): word for stem, word in rows}, arguments.encoder)
    vectors = shortened(vectors, WIDTH)
    tensors = {
        "stems": torch.tensor(stems).to(torch.uint32),
        "vectors": (vectors * LENGTH).round().clamp(-127, 127).to(torch.int8),
        "topics": topics(vectors, TOPICS).to(torch.uint16),
    }
    save_file(tensors, arguments.meanings)


if __name__ == "__main__":
    main()
