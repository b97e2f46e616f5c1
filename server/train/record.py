"""Prints what a finished run of `scripts/train` used, and how long it took."""

import argparse
import json
from pathlib import Path

from safetensors.numpy import load_file


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("stages", nargs="+")
    parser.add_argument("--seed", required=True)
    arguments = parser.parse_args()
    work: Path = arguments.work
    rows: list[tuple[str, object]] = [("what", "value"), ("seed", arguments.seed)]
    for split in "train", "tune":
        counts = [load_file(path)["step_counts"] for path in (work / split).iterdir()]
        rows.append((f"{split} samples", sum(map(len, counts))))
        rows.append((f"{split} choices", sum(int(it.sum()) for it in counts)))
    run = json.loads((work / "network.json").read_text())
    rows += [("batches", run["batches"]), ("held-out nats a choice", f"{run['cost']:.4f}")]
    holes = sum(len(load_file(path)["counts"]) for path in work.glob("*.contenders"))
    rows.append(("holes of the ranker", holes))
    for stage in arguments.stages:
        rows.append((f"seconds of {stage}", int((work / "done" / stage).read_text())))
    for name, value in rows:
        print(f"{name}\t{value}")


if __name__ == "__main__":
    main()
