"""The codec in use (C, when compiled) and its Python form, against plain restatements and each other."""

import random
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import simulator.fix
from simulator.fix import codec
from simulator.fix.slots import ALIKE, ANY_TEXT, CHECKED, DIGITS, MAX_SLOTS, MISFIT, RESTATED, TIMESTAMP

PYTHON_FORM = SimpleNamespace(**runpy.run_path(str(Path(simulator.fix.__file__).with_name("codec.py"))))
pytestmark = pytest.mark.parametrize("form", [codec, PYTHON_FORM], ids=["in use", "python"])
seeded = settings(derandomize=True, deadline=None, database=None)


@seeded
@given(text=st.text(max_size=600))
@example(text="\xff" * 236)
@example(text="\xff" * 400)
@example(text="\x7f" * 600)
def test_a_frame_has_its_length_and_checksum_and_reads_back(form, text):
    body = b"35=0\x01" + text.encode("latin-1", "replace") + b"\x01"
    data = b"8=FIX.4.2\x019=%d\x01%s" % (len(body), body)
    whole = data + b"10=%03d\x01" % (sum(data) % 256)
    assert form.frame("FIX.4.2", "35=0\x01", text + "\x01") == whole
    assert form.whole_frame(b"junk" + whole + b"8=F", 4, len(body)) == data.decode("latin-1")
    assert form.whole_frame(whole, 0, len(body) - 1) == ""


def test_no_part_of_a_frame_is_a_frame(form):
    whole = form.frame("FIXT.1.1", "35=0\x01", "112=x\x01")
    assert {form.whole_frame(whole[:size], 0, 100) for size in range(len(whole))} == {""}
    assert {form.whole_frame(whole, start, 100) for start in range(1, len(whole) + 3)} == {""}


def test_a_spoilt_opening_is_judged_by_the_grammar(form):
    rng, sound = random.Random(1), 0
    for _ in range(3000):
        version, zeros = "x" * rng.randrange(11), "0" * rng.randrange(14)
        length, kind = rng.choice(["5", "5", "4", "0", "", "-5"]), rng.choice(["35=", "35=", "34="])
        data = f"8=FIX{version}\x019={zeros}{length}\x01{kind}0\x01".encode()
        is_sound = 1 <= len(version) <= 8 and len(zeros) < 12 and (length, kind) == ("5", "35=")
        found = form.whole_frame(data + b"10=%03d\x01" % (sum(data) % 256), 0, 100)
        assert found == (data.decode() if is_sound else "")
        sound += is_sound
    assert sound > 100


def layout(known):
    def is_even(value):
        return value in "2468"

    return [
        (11, "11=", ANY_TEXT, True, {}, lambda value: False),
        (34, "34=", DIGITS, True, {}, lambda value: value == "-1"),
        (54, "54=", CHECKED, False, known, is_even),
        (0, "8000=", ANY_TEXT, True, {}, lambda value: False),
    ]


FORMER = "11=a\x0134=1\x0154=2\x018000=x\x01"
FIELDS = {11: "a", 34: "1", 54: "2"}


@pytest.mark.parametrize(
    ("text", "outcome", "changes"),
    [
        ("11=a|34=1|54=2|8000=x|", ALIKE, {}),
        ("11=\xe9=\x00b|34=22|54=2|8000=yy|", ALIKE, {11: "\xe9=\x00b", 34: "22"}),
        ("11=a|34=-1|54=4|8000=x|", RESTATED, {34: "-1", 54: "4"}),
        ("11=a|34=1|54=known|8000=x|", RESTATED, {54: "known"}),
        ("11=b|34=1|54=3|8000=x|", MISFIT, {}),
        ("11=b|34=" + "1" * 19 + "|54=2|8000=x|", MISFIT, {}),
        ("11=b|34=\xb2|54=2|8000=x|", MISFIT, {}),
        ("11=b|34=1|54=2|8000=|", MISFIT, {}),
        ("11=b|34=1|55=2|8000=x|", MISFIT, {}),
        ("11=b|34=1|54=2|", MISFIT, {}),
        ("11=b|34=1|54=2|8000=x", MISFIT, {}),
        ("11=b|34=1|54=2|8000=x|1=y|", MISFIT, {}),
        ("", MISFIT, {}),
    ],
)
def test_a_frame_s_changes_are_taken_whole_or_not_at_all(form, text, outcome, changes):
    fields = dict(FIELDS)
    assert form.read_changes(text.replace("|", "\x01"), FORMER, layout({"known": "known"}), fields) == outcome
    assert fields == FIELDS | changes


def test_the_forms_agree_on_a_chain_of_spoilt_frames(form):
    rng, slots, former, fits = random.Random(2), layout({}), FORMER, 0
    fields, expected = dict(FIELDS), dict(FIELDS)
    for _ in range(20_000):
        spot = rng.randrange(len(former) + 1)
        text = former[:spot] + rng.choice(["", *"\x00\x01=1248\xe9"]) + former[spot + rng.randrange(3) :]
        outcome = form.read_changes(text, former, slots, fields)
        assert outcome == PYTHON_FORM.read_changes(text, former, slots, expected)
        if outcome != MISFIT:
            former, fits = text, fits + 1
            pairs = [field.split("=", 1) for field in text.split("\x01")[:3]]
            assert fields == {int(tag): value for tag, value in pairs}
        assert fields == expected
    assert fits > 2000


@pytest.mark.parametrize(
    ("former", "latest", "outcome"),
    [
        ("00.123456", "00.999000", ALIKE),
        ("00.123456", "01.123456", MISFIT),
        ("00.123456", "00.12345", MISFIT),
        ("00.123456", "00.12345x", MISFIT),
        ("00.123456", "00,123456", MISFIT),
        ("00", "01", MISFIT),
    ],
)
def test_a_timestamp_goes_unchecked_only_if_just_its_fraction_has_moved(form, former, latest, outcome):
    former, latest = f"20250303-15:00:{former}", f"20250303-15:00:{latest}"
    slots = [(52, "52=", TIMESTAMP, True, {}, lambda value: False)]
    assert form.read_changes(f"52={latest}\x01", f"52={former}\x01", slots, {52: former}) == outcome


def test_a_check_s_exception_comes_through(form):
    slots = [(11, "11=", CHECKED, True, {}, lambda value: 1 / 0)]
    with pytest.raises(ZeroDivisionError):
        form.read_changes("11=b\x01", "11=a\x01", slots, {})


def test_a_layout_may_be_as_long_as_the_limit(form):
    for size, outcome in ((MAX_SLOTS, ALIKE), (MAX_SLOTS + 1, MISFIT)):
        assert form.read_changes("11=b\x01" * size, "11=a\x01" * size, layout({})[:1] * size, {}) == outcome
