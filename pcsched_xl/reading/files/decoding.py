"""From a text file's bytes to its characters."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# A few product names are too little text for a statistical detector to tell the Latin code pages
# apart. So the first code page wins under which all the accented letters are of one alphabet.
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "æøåé", "åäöé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
}
_WESTERN = set("".join(_ALPHABETS["cp1252"]))
_SIGNS = set("\u00a0€£¥¢°²³µ×±½¼¾ºª©®™§·–—‘’“”„«»…•¿¡Ø")
_OTHERS = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258"),
    *("cp874", "cp932", "gb18030", "cp949", "cp950", "cp850", "cp866", "mac_roman"),
]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][\x40-\x7e\x80-\xff]*")


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed. Raises `UnicodeDecodeError`."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), None
    head = data[:4096]
    if head.count(0) > len(head) // 8 and data.rstrip(b"\0").count(0):
        little = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        lenient = data.decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
            raise  # UTF-8 with a stray byte, which any code page would garble throughout
        words = dict.fromkeys(_FOREIGN_WORD.findall(data))
        encoding = _code_page(b" ".join(list(words)[:5000]))
        return data.decode(encoding), encoding


def _code_page(sample: bytes) -> str:
    if not re.search(rb"[\x80-\xff]{4}", sample):
        for encoding, alphabets in _ALPHABETS.items():
            if any(_fits(sample, encoding, set(alphabet)) for alphabet in alphabets):
                return encoding
        if _fits(sample, "cp1252", _WESTERN):
            return "cp1252"
    import chardet

    return chardet.detect(sample, include_encodings=_OTHERS)["encoding"] or "cp1252"


def _fits(sample: bytes, encoding: str, alphabet: set[str]) -> bool:
    text = sample.decode(encoding, "replace")
    if re.search(r"[a-z][³¹£¥¼¾¿º][a-z]", text):  # a letter of another code page, inside a word
        return False
    return all(
        char.isascii() or char in alphabet or char.lower() in alphabet or char in _SIGNS
        for char in set(text)
    )
