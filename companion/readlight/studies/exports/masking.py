"""Takes page text and addresses out of a study. Numbers stand in, so that the same page is still the same page."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, assert_never

import msgspec
from msgspec.structs import replace

from readlight.protocol import events
from readlight.protocol.events import MAX_PASSAGE_CHARS, AnyEvent, Result
from readlight.studies.histories import History
from readlight.studies.protocol import Protocol
from readlight.studies.protocol_file import TABLES
from readlight.studies.records import Answer, Consent, Participant, TimelineAct
from readlight.studies.sites import ALL_SITES, plain_site

LEFT_OUT = "(left out)"
_ADDRESS = re.compile(r"\b(?:https?://|www\.)\S+", re.IGNORECASE)


class Mask:
    """One for a whole export. Its numbers count first appearances, so unlike hashes they confirm no guess."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._numbers: dict[str, dict[str, int]] = defaultdict(dict)

    def protocol(self) -> Protocol:
        """Instructions and consent name what is to be read and searched for, so they go too."""
        protocol = self._protocol
        return replace(
            protocol,
            title=self._words(protocol.title),
            authors=tuple(map(self._words, protocol.authors)),
            consent=LEFT_OUT,
            panel_consent=protocol.panel_consent and LEFT_OUT,
            farewell=LEFT_OUT,
            sites=(ALL_SITES,),
            searches=(),
            words={},
            lsl=None,
            tasks=tuple(
                replace(
                    task,
                    instructions=LEFT_OUT,
                    start=task.start if task.start == "timeline" else "",
                    targets=tuple(target for target in task.targets if not target.startswith("http")),
                )
                for task in protocol.tasks
            ),
            questions=tuple(
                replace(
                    question,
                    text=self._words(question.text),
                    low=self._words(question.low),
                    high=self._words(question.high),
                    choices=tuple(map(self._words, question.choices)),
                )
                for question in protocol.questions
            ),
        )

    def participant(self, participant: Participant) -> Participant:
        return replace(
            participant,
            consent=Consent(participant.consent.t_ms, LEFT_OUT),
            panel_consent=participant.panel_consent and Consent(participant.panel_consent.t_ms, LEFT_OUT),
            runs=tuple(replace(run, timeline=tuple(map(self._act, run.timeline))) for run in participant.runs),
            answers=tuple(map(self._answer, participant.answers)),
            ideal_orders=tuple(
                replace(
                    ideal,
                    visit_key=self._name("visit", ideal.visit_key),
                    engine=self._name("engine", ideal.engine),
                    query=self._name("query", ideal.query),
                    results=tuple(Result(self._url(result.url)) for result in ideal.results),
                )
                for ideal in participant.ideal_orders
            ),
        )

    def history(self, history: History) -> History:
        entries = (
            replace(entry, visit=self._name("visit", entry.visit), event=self._event(entry.event))
            for entry in history.entries
        )
        return History(entries, history.gaze, history.wrist)

    def _event(self, event: AnyEvent) -> AnyEvent:
        """Every kind is named, so that a new one fails the type check until someone has decided about it."""
        match event:
            case events.VisitBegan():
                return events.VisitBegan(event.seq, event.t_ms, self._url(event.url), "", role=event.role)
            case events.Retitled():
                return events.Retitled(event.seq, event.t_ms, "")
            case events.PassagesFound():
                return events.PassagesFound(event.seq, event.t_ms, event.first, list(map(self._text, event.texts)))
            case events.Searched():
                engine, query = self._name("engine", event.engine), self._name("query", event.query)
                results = [Result(self._url(result.url)) for result in event.results]
                return replace(event, engine=engine, query=query, results=results, ranking="")
            case (
                events.WordsLaidOut()
                | events.WindowPlaced()
                | events.ViewportShown()
                | events.Presence()
                | events.PointerMoved()
                | events.Clicked()
                | events.Selected()
                | events.ResultsPlaced()
                | events.ResultClicked()
            ):
                return event
            case _:
                assert_never(event)

    def _act(self, act: TimelineAct) -> TimelineAct:
        return replace(act, visit_key=act.visit_key and self._name("visit", act.visit_key))

    def _answer(self, answer: Answer) -> Answer:
        """Free text can quote a page."""
        if not isinstance(answer.value, str):
            return answer
        is_choice = any(
            each.name == answer.question and answer.value in each.choices for each in self._protocol.questions
        )
        return replace(answer, value=self._words(answer.value) if is_choice else LEFT_OUT)

    def _words(self, text: str) -> str:
        return _ADDRESS.sub(lambda found: self._name("url", found[0]), text)

    def _text(self, text: str) -> str:
        """Word boxes point into the text, so it keeps its length. The number keeps two passages apart."""
        number = str(self._number("passage", text))
        return "x" * min(len(text), MAX_PASSAGE_CHARS - len(number)) + number

    def _url(self, url: str) -> str:
        return f"https://{self._name('site', plain_site(url) or '')}.invalid/{self._name('page', url)}"

    def _name(self, kind: str, value: str) -> str:
        return f"{kind}-{self._number(kind, value)}"

    def _number(self, kind: str, value: str) -> int:
        numbers = self._numbers[kind]
        return numbers.setdefault(value, len(numbers) + 1)


def protocol_toml(protocol: Protocol) -> str:
    """The standard library writes no TOML, but a masked protocol's values are spelt in it as they are in JSON."""
    values = msgspec.to_builtins(protocol)
    tables = {name: values.pop(name) for name in TABLES}
    lines = list(_toml_pairs(values))
    for name, rows in tables.items():
        for row in rows:
            lines += ["", f"[[{name}]]", *_toml_pairs(row)]
    return "\n".join(lines) + "\n"


def _toml_pairs(values: dict[str, Any]) -> Iterator[str]:
    for key, value in values.items():
        if value not in (None, (), [], {}, ""):
            yield f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("\x7f", r"\u007f")
