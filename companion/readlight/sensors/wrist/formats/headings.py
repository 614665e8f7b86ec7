"""What a column may hold, going by its heading. That is a guess, which its values have yet to bear out."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from readlight.store import wrist

RESISTANCE = "skin_resistance"

_UNITS = (
    r"bpm|lpm|ppm|(?:count|beats|b|1|s|schlage|slag|slagen|battements|latidos|lat|ud) (?:per |pro )?min(?:ute)?|"
    r"per min|уд мин|次 分钟?|拍 分|hz|count|steps|ms|msec|s|sec|us|ns|(?:micro|nano) ?siemens|"
    r"c|f|k|deg(?:rees)?|celsius|fahrenheit|kelvin|kcal|kj|cal"
)
# Figures worked out from a signal. Scripts with no spaces have no word boundaries.
_STATISTIC = re.compile(
    r"\b(?:(?<!count )(?<!kcal )(?<!beats )(?<!1 )(?<!per )(?<!pro )min|minim\w+|max|maxim\w+|maks\w*|massim\w+|"
    r"low(?:est)?|high(?:est)?|peaks?|rest(?:ing)?|ruhe\w*|rust\w*|repos\w*|riposo|repouso|vilo\w*|hvile\w*|"
    r"spoczynk\w*|hochst\w*|niedrigst\w*|макс\w*|миним\w*|покоя|walking|daily|nightly|weekly|total)\b|"
    r"最[大小高低]|静息|安静|최[대소고저]|안정"
)
_ALARM = r"thresholds?|alarms?|alerts?|notifications?|grenzwert|schwelle\w*|seuil|umbral|soglia"
# Settings, and facts about a reading.
_NOT_A_READING = re.compile(
    r"\b(?:sit|variab\w*|hrv|zones?|std|sd|rmssd|sdnn|delta|deviation|baseline|trend|range|target|goal|limit|"
    rf"{_ALARM}|trigger\w*|settings?|enabled|upper|lower|recovery|reserve|quality|"
    r"confidence|accuracy|status|error|source|id|uuid|code|index|score|time|timestamp|date|duration|uncal|raw|"
    r"percent|(?:heart )?beat count|phasic|type|unit|context|breaths?|resp\w*|atem\w*|brpm|length|width|pressure|ox|"
    r"km|mi|tempo|cadence)\b|变异|変動"
)
_AVERAGE = re.compile(
    r"\b(?:avg|average|mean|median|durchschnitt\w*|mittlere\w*|moyen\w*|medi[ao]|promedio|gemiddeld\w*|"
    r"genomsnitt\w*|gjennomsnitt\w*|sredni\w*|средн\w*|ø)\b|平均|평균"
)
_PATTERNS = {
    wrist.RR: r"(?:rr|r r|pp|nn)(?: ?intervall?s?)?|rri|ppi|ibi|inter ?beat intervals?|beat intervals?",
    wrist.HEART_RATE: (
        r"heart ?rates?|hr|bpm|pulse(?: ?rate)?|beats per min(?:ute)?|ppg ?to ?hr|ecg ?to ?hr|"
        r"puls|herzfrequenz|hartslag|hjartfrekvens|syke|tetno|pouls|pulso|(?:frequence|rythme) cardiaque|"
        r"fre[cq]uencia cardiaca|ritmo cardiaco|frequenza cardiaca|пульс|чсс|心率|心拍数?|심박수"
    ),
    wrist.EDA: r"eda(?: scl)?|gsr|scl|(?:skin )?conductance|electrodermal(?: activity)?|galvanic skin response",
    wrist.SKIN_TEMP: (
        r"(?:skin|wrist) ?temp(?:erature)?|temp(?:erature)? skin|hauttemperatur|huidtemperatuur|"
        r"temperatur[ae] (?:cutane[ae]|de la (?:piel|peau))"
    ),
    wrist.STEPS: (
        r"steps?|step counts?|schritte|schrittzahl|(?:nombre de )?pas|(?:(?:numero|recuento) de )?pass?os|"
        r"(?:numero di )?passi|(?:aantal )?stappen|steg|kroki|шаги|步数|歩数|걸음 ?수"
    ),
    wrist.ENERGY: r"energy kcal (?:per )?min|kcal (?:per )?min",
}
# Health Auto Export's file of one workout's heart rate.
_BARE_AVERAGE_RATE = "avg count per min"
_PLAIN_TEMPERATURE = re.compile(rf"temp(?:erature)?(?: (?:{_UNITS}))*")

_TIME = re.compile(
    r"\b(?:time ?stamps?|time|date ?time|date|day|start\w*|t|ts|epoch|unix\w*|utc|when|\w+ed at|taken at|"
    r"\w*zeit|zeit(?:punkt|stempel)|datum|beginn?|debut|inicio|inizio|fecha|hora|heure|horodatage|data|ora|tijd|tid|"
    r"время|дата)\b|时间|時間|時刻|日期|日時|日付"
)
_MEASURED = re.compile(r"\b(?:measur\w*|sampled?|observ\w*|taken|reading|gemessen|mess\w*zeit\w*|mesur\w*)\b")
_END = re.compile(r"\b(?:end(?:e|ed|zeit|time|date)?|stop|until|finish\w*|fin|fine|fim|eind\w*|конец)\b|结束|終了")
_OTHER_TIME = re.compile(
    r"\b(?:updat\w*|creat\w*|modif\w*|(?<!timestamp )sync\w*|fetch\w*|poll\w*|retriev\w*|receiv\w*|(?:up|down)load\w*|"
    r"export\w*|import\w*|insert\w*|ingest\w*|saved|stored|request\w*|quer(?:y|ied)|server|abruf\w*|abgerufen|"
    r"logged|pulled|scraped|written|processed|sensor time\w*)\b"
)
_NOT_A_TIME = re.compile(r"\b(?:offset|zone|duration|dauer|duree|duracion|pace|elapsed|birth\w*|id)\b")


class Doubt(IntEnum):
    """Of two columns for one signal, the one with less doubt is read."""

    EXACT = 0
    AMONG_OTHER_WORDS = 1
    MAYBE_THE_AIR = 2


class Meaning(NamedTuple):
    signal: str
    doubt: Doubt
    is_average: bool = False


class TimeRank(IntEnum):
    """Of two columns of times, the one of lower rank is read."""

    MEASURED = 0
    PLAIN = 1
    UNNAMED = 2
    # When a row ended, was saved or was fetched, and so not when it was measured.
    OTHER = 3


def words_of(heading: str) -> str:
    """Lower case, with no accents or punctuation and a space between words."""
    return _words_of(heading[:200])


@lru_cache(maxsize=4096)
def _words_of(heading: str) -> str:
    heading = re.sub(r"^com\.samsung\.[\w.]*\.", "", heading)
    heading = re.sub(r"[µμu]S\b", " us", heading).replace("kOhm", "kohm").replace("kJ", "kj")
    heading = re.sub(r"\bnS\b", "ns", re.sub(r"/\s?min\b", " per min", heading))
    heading = re.sub(r"(?<=\S)\s*(?:[(\[]hrs?[)\]]|/hr\b)", " hours", heading)
    heading = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()
    plain = "".join(c for c in unicodedata.normalize("NFD", heading) if not "\u0300" <= c <= "\u036f")
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain)))


@lru_cache(maxsize=4096)
def meaning_of(words: str) -> Meaning | None:
    if _STATISTIC.search(words) or _NOT_A_READING.search(words):
        return None
    if words == _BARE_AVERAGE_RATE:
        return Meaning(wrist.HEART_RATE, Doubt.AMONG_OTHER_WORDS, is_average=True)
    if re.search(r"\b(?:skin resistance|(?:gsr|eda)\b.*\bk?ohms?)\b", words):
        return Meaning(RESISTANCE, Doubt.EXACT)
    # Shimmer starts every heading with the device's name, which is often "GSR".
    if "skin conductance" in words:
        return Meaning(wrist.EDA, Doubt.EXACT)
    rest, averages = _AVERAGE.subn(" ", words)
    for signal, pattern in _PATTERNS.items():
        if re.fullmatch(rf"(?:{pattern})(?: (?:{_UNITS}))*", words):
            return Meaning(signal, Doubt.EXACT)
        if signal != wrist.STEPS and re.search(rf"\b(?:{pattern})\b", rest):
            # The mean of many beat intervals is not one.
            return None if averages and signal == wrist.RR else Meaning(signal, Doubt.AMONG_OTHER_WORDS, averages > 0)
    return Meaning(wrist.SKIN_TEMP, Doubt.MAYBE_THE_AIR) if _PLAIN_TEMPERATURE.fullmatch(words) else None


def is_pulse_statistic(words: str) -> bool:
    """Such as the highest, the average or the resting rate."""
    rest, count = _STATISTIC.subn(" ", _AVERAGE.sub(" max ", words))
    return count > 0 and bool(re.search(rf"\b(?:{_PATTERNS[wrist.HEART_RATE]})\b", rest))


def is_alarm(words: str) -> bool:
    return bool(re.search(rf"\b(?:{_ALARM})\b", words))


def is_time(words: str) -> bool:
    return bool(_TIME.search(words) or _MEASURED.search(words)) and not _NOT_A_TIME.search(words)


def is_no_time(words: str) -> bool:
    """Such as a duration, which is written like a time of day."""
    return bool(_NOT_A_TIME.search(words))


def is_end(words: str) -> bool:
    return bool(_END.search(words))


def time_rank(words: str) -> TimeRank:
    if is_end(words) or _OTHER_TIME.search(words) or _NOT_A_TIME.search(words):
        return TimeRank.OTHER
    return TimeRank.MEASURED if _MEASURED.search(words) else TimeRank.PLAIN if is_time(words) else TimeRank.UNNAMED


def is_value(words: str) -> bool:
    """A column that leaves its signal to another column or to the file's name."""
    return words in ("value", "values", "qty", "reading")


def is_kind(words: str) -> bool:
    """A column that says which signal each row's value is of."""
    return words in ("signal", "type", "metric", "name", "measure", "measurement", "key")
