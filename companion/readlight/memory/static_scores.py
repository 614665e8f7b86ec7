"""What the wristband adds to a page's BM25 score in history search."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from readlight.memory import biometric_scores as paper
from readlight.memory.biometric_scores import Equation, Floats, Readings, Tuning
from readlight.ranking.topics import heart_rate_counts
from readlight.settings import load_settings
from readlight.settings.biometrics import BiometricSettings, Formula
from readlight.store.database import Store
from readlight.store.peaks import peaks_of_pages
from readlight.store.wrist import EDA, HEART_RATE, SKIN_TEMP

# Heart rate rises with arousal and with effort, as skin conductance does, so it takes the same equations.
EQUATIONS: dict[Formula, tuple[str, Equation]] = {
    "STbase": (SKIN_TEMP, paper.st_base),
    "logST": (SKIN_TEMP, paper.log_st),
    "logSTdivEng": (SKIN_TEMP, paper.log_st_div_eng),
    "sigmST": (SKIN_TEMP, paper.sigm_st),
    "sigmSTdivEng": (SKIN_TEMP, paper.sigm_st_div_eng),
    "sigmIncST": (SKIN_TEMP, paper.sigm_inc_st),
    "sigmIncSTmultEng": (SKIN_TEMP, paper.sigm_inc_st_mult_eng),
    "GSRbase": (EDA, paper.gsr_base),
    "logGSR": (EDA, paper.log_gsr),
    "logGSRdivEng": (EDA, paper.log_gsr_div_eng),
    "sigmGSR": (EDA, paper.sigm_gsr),
    "sigmGSRdivEng": (EDA, paper.sigm_gsr_div_eng),
    "sigmHR": (HEART_RATE, paper.sigm_gsr),
    "sigmHRdivEng": (HEART_RATE, paper.sigm_gsr_div_eng),
}
# Without and with the division by energy. The paper found skin temperature best, so it wins a tie.
_SIGMOIDS: dict[str, tuple[Formula, Formula]] = {
    SKIN_TEMP: ("sigmST", "sigmSTdivEng"),
    EDA: ("sigmGSR", "sigmGSRdivEng"),
    HEART_RATE: ("sigmHR", "sigmHRdivEng"),
}


def static_scores(store: Store, query: str, page_ids: Collection[int]) -> dict[int, float]:
    """A score for each of the pages that the query retrieved, or none if no page has a reading."""
    settings = load_settings(store, BiometricSettings)
    if settings.formula == "off":
        return {}
    rows = list(dict.fromkeys(page_ids))
    readings = readings_of(store, rows, _SIGMOIDS if settings.formula == "auto" else [EQUATIONS[settings.formula][0]])
    if HEART_RATE in readings and not heart_rate_counts(store, query):
        del readings[HEART_RATE]
    if not readings:
        return {}
    formula = choose_formula(readings) if settings.formula == "auto" else settings.formula
    scores = score_by(formula, readings, Tuning(settings.w, settings.k, settings.a))
    return dict(zip(rows, scores.tolist(), strict=True))


def readings_of(store: Store, page_ids: Sequence[int], signals: Iterable[str] = _SIGMOIDS) -> dict[str, Readings]:
    """In the pages' order, for each signal that any of them has."""
    rows, readings = {page_id: row for row, page_id in enumerate(page_ids)}, {}
    for signal in signals:
        if peaks := peaks_of_pages(store, signal, rows):
            table = np.full((len(rows), 2), np.nan)
            table[[rows[peak[0]] for peak in peaks]] = np.array([peak[1:] for peak in peaks], np.float64)
            readings[signal] = Readings(*table.T)
    return readings


def choose_formula(readings: Mapping[str, Readings]) -> Formula:
    """The signal that most items have, divided by energy unless the rule of section 5.3 says otherwise."""
    signal = max(readings, key=lambda signal: np.count_nonzero(~np.isnan(readings[signal].level)))
    plain, divided = _SIGMOIDS[signal]
    measured = readings[signal].energy[~np.isnan(readings[signal].energy)]
    return plain if not len(measured) or paper.has_energy_outliers(measured) else divided


def score_by(formula: Formula, readings: Mapping[str, Readings], tuning: Tuning) -> Floats:
    signal, equation = EQUATIONS[formula]
    return equation(paper.with_defaults(readings[signal]), tuning)
