"""What a column holds, judged by its heading."""

import re
import unicodedata
from typing import NamedTuple

from readlight.store import wrist

RESISTANCE = "skin_resistance"

_UNITS = (
    r"bpm|count min|beats min|1 min|ms|msec|s|sec|us|micro ?siemens|c|f|deg(?:rees)?|celsius|fahrenheit|kcal|kj|cal"
)
_SUMMARY = (
    r"\b(?:min(?:imum)?(?<!count min)(?<!kcal min)(?<!beats min)(?<!1 min)(?<!per min)|"
    r"max(?:imum)?|lowest|highest|rest(?:ing)?|sit|"
    r"variability|hrv|zones?|std|sd|rmssd|sdnn|delta|deviation|baseline|trend|range|target|goal|limit|threshold|"
    r"recovery|reserve|total|daily|quality|confidence|status|error|source|id|time|timestamp|date|uncal|raw|percent|"
    r"(?:heart )?beat count|phasic|peaks?|type|unit|context)\b"
)
_AVERAGE = re.compile(r"\b(?:avg|average|mean|median)\b")
_PATTERNS = {
    wrist.RR: r"(?:rr|r r|pp|nn)(?: ?intervals?)?|rri|ppi|ibi|inter ?beat intervals?|beat intervals?",
    wrist.HEART_RATE: (
        r"heart ?rates?|hr|bpm|pulse(?: ?rate)?|beats per min(?:ute)?|ppg ?to ?hr|ecg ?to ?hr|"
        r"puls|herzfrequenz|hartslag|"
        r"frequence cardiaque|fre[cq]uencia cardiaca|frequenza cardiaca|пульс|心率|心拍数?|심박수"
    ),
    wrist.EDA: r"eda(?: scl)?|gsr|scl|(?:skin )?conductance|electrodermal(?: activity)?|galvanic skin response",
    wrist.SKIN_TEMP: r"(?:skin|wrist) ?temp(?:erature)?|temp(?:erature)? skin",
    wrist.STEPS: r"steps?|step counts?",
    wrist.ENERGY: r"energy kcal min|kcal (?:per )?min",
}
_OTHER_MEANING = re.compile(r"\b(?:breaths?|resp\w*|brpm|length|width|pressure|ox|km|mi|tempo)\b")
_PLAIN_TEMPERATURE = re.compile(rf"temp(?:erature)?(?: (?:{_UNITS}))*")
_TIME = re.compile(
    r"\b(?:time ?stamps?|time|date ?time|date|day|start|t|ts|epoch|unix\w*|utc|when|(?:recorded|measured) at|"
    r"zeit\w*|uhrzeit|datum|fecha|hora|heure|время|дата)\b|时间|時間|時刻|日期|日時|日付"
)
_OTHER_TIME = re.compile(
    r"\b(?:end|stop|update\w*|creat\w*|modif\w*|last sync|offset|zone|duration|elapsed|sensor time\w*|birth)\b"
)


class Meaning(NamedTuple):
    """Of two columns for one signal, the one with the lower `doubt` is read."""

    signal: str
    doubt: int


def words_of(heading: str) -> str:
    """Lower case, with no accents or punctuation and a space between words."""
    heading = re.sub(r"^com\.samsung\.[\w.]*\.", "", heading[:200])
    heading = re.sub(r"[µμu]S\b", " us", heading).replace("kOhm", "kohm").replace("kJ", "kj")
    heading = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()
    plain = "".join(c for c in unicodedata.normalize("NFD", heading) if not "\u0300" <= c <= "\u036f")
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain)))


def meaning_of(words: str, *, allow_average: bool = False) -> Meaning | None:
    is_average = bool(_AVERAGE.search(words))
    if re.search(_SUMMARY, words) or _OTHER_MEANING.search(words) or (is_average and not allow_average):
        return None
    if re.search(r"\b(?:skin resistance|(?:gsr|eda)\b.*\bk?ohms?)\b", words):
        return Meaning(RESISTANCE, 0)
    # Shimmer starts every heading with the device's name, which is often "GSR".
    if "skin conductance" in words:
        return Meaning(wrist.EDA, 0)
    for signal, pattern in _PATTERNS.items():
        if re.fullmatch(rf"(?:{pattern})(?: (?:{_UNITS}))*", words):
            return Meaning(signal, 0)
        if signal != wrist.STEPS and re.search(rf"\b(?:{pattern})\b", words):
            return Meaning(signal, 2 if is_average else 1)
    return Meaning(wrist.SKIN_TEMP, 3) if is_plain_temperature(words) else None


def is_plain_temperature(words: str) -> bool:
    """Such a column may as well be the air's."""
    return bool(_PLAIN_TEMPERATURE.fullmatch(words))


def is_time(words: str) -> bool:
    return bool(_TIME.search(words)) and not _OTHER_TIME.search(words)


def is_other_time(words: str) -> bool:
    """When a row ended, was saved or was synchronised, and so not when it was measured."""
    return bool(_OTHER_TIME.search(words))


def is_value(words: str) -> bool:
    """A column that leaves its signal to another column or to the file's name."""
    return words in ("value", "values", "qty", "reading")
