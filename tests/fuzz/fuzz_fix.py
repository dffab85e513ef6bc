"""Runs atheris on fix_target.py, uncompiled so that it can follow the code.

VENUESIM_PURE=1 python -m tests.fuzz.fuzz_fix CORPUS_FOLDER -max_total_time=60
"""

import random
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["simulator.fix", "simulator.gateway"]):
    from tests.fuzz import fix_target, mutation


def mutate(data, max_size, seed):
    pick = random.Random(seed)
    spoilt = mutation.mutate(data, pick) if pick.random() < 0.7 else atheris.Mutate(data, max_size)
    return spoilt[:max_size]


def run(data):
    fix_target.run(data)


if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(fix_target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup([*sys.argv, f"-artifact_prefix={corpus}/"], run, custom_mutator=mutate)
    atheris.Fuzz()
