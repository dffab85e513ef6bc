"""No FIX input ends in an internal error, a garbled answer, or a batch that cannot be journaled."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from tests.fuzz import fix_target, mutation
from tests.system.support import IS_SOAK

SEEDS = list(fix_target.seeds())


def test_the_seeds_trade_on_every_port():
    traded = {
        seed[0] for seed in SEEDS if any(32 in each and each[32] != "0" for each in fix_target.run(seed))
    }
    assert traded == set(range(len(fix_target.PORTS)))


def test_spoilt_fields():
    pick = random.Random(1)
    for _ in range(300):
        assert fix_target.run(mutation.mutate(pick.choice(SEEDS), pick))[0].msg_type == "A"


@pytest.mark.parametrize("tag", [38, 44, 110, 111])
@pytest.mark.parametrize("value", ["NaN", "1e9", "-100", "9" * 40, "1_0", "\xb2"])
def test_an_odd_number_is_refused_and_the_session_goes_on(tag, value):
    good = {11: "a", 21: 1, 55: "XYZ", 54: 1, 38: 200, 40: 2, 44: "10", 60: "20250303-15:00:00"}
    lines = ["D|" + "|".join(f"{t}={v}" for t, v in fields.items()) for fields in (good | {tag: value}, good)]
    _, refusal, accepted = fix_target.run(b"\0" + "\n".join(lines).encode("latin-1"))
    assert refusal.msg_type == "3" or refusal[150] == "8"
    assert accepted[150] == "0"


@pytest.mark.fuzz
@pytest.mark.timeout(900)
def test_atheris(tmp_path):
    length = "-max_total_time=600" if IS_SOAK else "-runs=600"
    result = subprocess.run(
        [sys.executable, "-m", "tests.fuzz.fuzz_fix", tmp_path / "corpus", "-seed=1", length],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"VENUESIM_PURE": "1"},
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    assert "NEW" in result.stderr, "it found no new path, so it cannot have been following the code"
