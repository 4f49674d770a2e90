"""Run one target under atheris: `python -m fuzz TARGET FOLDER [libFuzzer flags]`."""

import importlib
import random
import re
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris

TARGETS = ("editor", "delimited", "values", "foreign")
_LIMITS = ("-max_total_time=600", "-timeout=10", "-rss_limit_mb=1500", "-max_len=32768")
# An attribute's value or an element's text, and a tag without children.
_VALUE = re.compile(rb'(?<==")[^"<]*|(?<=>)[^<>]+(?=<)')
_TAG = re.compile(rb'<[\w:]+[^<>]*/>|<([\w:]+)[^<>]*>[^<>]*</\1>| [\w:]+="[^"<]*"')
_ODD = (
    *(b"", b" ", b"0", b"-1", b"1.5", b"1e999", b"nan", b"65536", b"1048577", b"9" * 30),
    *(b"A0", b"XFD1048576", b"A1:XFD1048576", b"#REF!", b"..", b"/", "²".encode(), b"_xD800_"),
)


def _mutate(seeds: list[bytes], data: bytes, most: int, seed: int) -> bytes:
    """Mostly keep markup well formed, or nearly every input would end at the XML parser."""
    chance = random.Random(seed)
    if chance.random() < 0.1:  # libFuzzer forgets a seed that covers nothing of its own.
        data = chance.choice(seeds)
    way = chance.random()
    spots = list((_VALUE if way < 0.5 else _TAG).finditer(data))
    if way > 0.8 or not spots:
        return atheris.Mutate(data, most)
    spot, other = chance.choice(spots), chance.choice(spots)[0]
    if way < 0.5:
        new = chance.choice([chance.choice(_ODD), other, atheris.Mutate(spot[0] or b"1", 200)])
    else:
        new = chance.choice([b"", other, spot[0] + other, b"<!--a-->" + spot[0]])
    return (data[: spot.start()] + new + data[spot.end() :])[:most]


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[1] not in TARGETS:
        sys.exit(f"Usage: python -m fuzz {{{','.join(TARGETS)}}} FOLDER [libFuzzer flags]")
    name, folder, *flags = sys.argv[1:]
    with atheris.instrument_imports(include=["pcsched_xl", "pcsched.model"]):
        target = importlib.import_module(f"fuzz.{name}")
        from pcsched_xl.notices import Refusal
    corpus = Path(folder) / name
    corpus.mkdir(parents=True, exist_ok=True)
    seeds = list(target.seeds())
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)

    def one(data: bytes) -> None:
        with suppress(Refusal):
            target.run(data)

    inputs = [] if any(not flag.startswith("-") for flag in flags) else [str(corpus)]
    options = [*_LIMITS, f"-artifact_prefix={corpus}-", *flags, *inputs]
    atheris.Setup([sys.argv[0], *options], one, custom_mutator=partial(_mutate, seeds))
    atheris.Fuzz()


main()
