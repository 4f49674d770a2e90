"""Inputs that fuzzing found, cut down to what mattered. They run through the fuzzer's targets."""

import struct

import pytest

from fuzz import editor, foreign
from pcsched_xl.notices import Refusal


def changed(target, old, new):
    return next(seed for seed in target.seeds() if old in seed).replace(old, new)


@pytest.mark.parametrize("target", [editor, foreign])
def test_the_seeds_are_sound_files(target):
    assert [target.run(seed) for seed in target.seeds()] == [None] * len(list(target.seeds()))


@pytest.mark.parametrize(
    ("target", "old", "new", "words"),
    [
        (editor, b'<col min="1"', b'<col min="array"', "damaged"),
        (editor, b'ref="C2:C3"', b'ref="15"', "damaged"),
        (editor, b'ref="C2:C3"', b'ref="A1:XFD1048576"', "damaged"),
        (foreign, struct.pack("<4I", 0, 1, 0, 0), struct.pack("<4I", 0, 1, 0, 2**29), "damaged"),
        (foreign, struct.pack("<IId", 0, 0, 1.5), struct.pack("<IId", 2**22, 0, 1.5), "damaged"),
        (foreign, b'text:c="2"', b'text:c="2000000000"', "too large"),
    ],
    ids=range(6),
)
def test_it_is_refused_in_words(target, old, new, words):
    with pytest.raises(Refusal, match=words):
        target.run(changed(target, old, new))
