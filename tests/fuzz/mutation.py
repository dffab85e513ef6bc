"""Spoils an input of fix_target.py field by field, which reaches further than changing bytes does."""

import re

from simulator.resources import DICTIONARY_DIR

_WORDS = """
0 1 2 3 4 5 6 7 8 9 -1 -0 . - Y N A B C D M P R f 100 0.0001 0.000001 1.005 999999.99 1000000
NaN inf 1e9 1_0 +1 25000000 999999999 999999999999 9223372036854775808 18446744073709551616
20250230 00000000 99991231 202513 00000101-00:00:00 99991231-23:59:60 20250303-25:00:00
XYZ NYS OPT XYZ250620P00000000 XYZ999999C99999999 ~ = 8=FIX.4.2
"""
ODD_VALUES = [*_WORDS.split(), *"\x00\xff\xb2\x85 ", "", "9" * 40, "-" + "9" * 40, f"0.{1:040}", "x" * 300]
TAGS = sorted(
    {
        tag
        for path in DICTIONARY_DIR.glob("[BEN]*.xml")
        for tag in re.findall(r'number="(\d+)"', path.read_text())
    }
    | {"0", "-1", "146", "267", "432", "453", "541", "1084", "1094", "1138", "1822", "9" * 20}
)


def mutate(data, pick):
    lines = [line.split("|") for line in data[1:].decode("latin-1").split("\n")]
    for _ in range(pick.randint(1, 6)):
        fields, roll = pick.choice(lines), pick.random()
        place = pick.randrange(len(fields))
        if roll < 0.5 and place:
            fields[place] = f"{fields[place].partition('=')[0]}={pick.choice(ODD_VALUES)}"
        elif roll < 0.85:
            fields.insert(
                pick.choice((place + 1, len(fields))), f"{pick.choice(TAGS)}={pick.choice(ODD_VALUES)}"
            )
        elif roll < 0.95 and place:
            del fields[place]
        else:
            lines.insert(pick.randrange(len(lines)), list(fields))
    return data[:1] + "\n".join("|".join(fields) for fields in lines).encode("latin-1")
