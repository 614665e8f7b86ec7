"""A participant's pages: consent, calibration, tasks, questions and their own data. And the researcher's monitor."""

from functools import partial

import flask
from msgspec.structs import replace
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.server import access
from readlight.server.companion import Companion
from readlight.server.handover import current_handover
from readlight.server.live_session import LiveSession, current_session
from readlight.server.requests import json_body
from readlight.server.session_quality import gauges
from readlight.store.quality import summary_of
from readlight.store.tokens import kind_of_token
from readlight.studies import ideal_orders, steps, timeline_acts
from readlight.studies.records import Participant
from readlight.studies.stimuli import address_of
from readlight.studies.withdrawal import withdrawals
from readlight.studies.words import direction_of, phrase

blueprint = flask.Blueprint("session", __name__, url_prefix="/session")


def install(companion: Companion) -> None:
    if companion.host:
        companion.app.register_blueprint(blueprint)


@blueprint.context_processor
def _shown() -> dict[str, object]:
    live = current_session()
    protocol = live.study.protocol
    speech = {"phrase": partial(phrase, protocol), "direction": direction_of(protocol)}
    return {"live": live, "protocol": protocol, "participant": live.participant, "step": live.step, **speech}


@blueprint.before_request
def _keep_time() -> None:
    current_session().keep_time()


def _onwards() -> Response:
    return flask.redirect(flask.url_for(".step"), 303)


@blueprint.get("")
def step() -> str:
    live = current_session()
    step, participant, shown = live.step, live.participant, dict[str, object]()
    if participant and step.task and (run := steps.run_of(participant, step.task)):
        protocol = live.study.protocol
        shown |= {
            "run": run,
            "address": address_of(step.task.start_under(run.condition), protocol, live.companion.port),
        }
        if run.is_under_way and (deadline_ms := steps.deadline_ms(protocol, run)):
            shown["left_ms"] = max(deadline_ms - live.clock.now_ms(), 0)
        if step.kind == "order" and (search := ideal_orders.search_to_order(live.companion.store, run)):
            count = ideal_orders.count_to_order(search)
            shown |= {"search": search, "offered": ideal_orders.offered_order(participant.pseudonym, run.task, count)}
    if live.session.has_withdrawn:
        shown["withdrawals"] = withdrawals(live.study)[-1:]
    return flask.render_template(f"session_{step.kind}.html", **shown)


@blueprint.post("")
def act() -> Response:
    """A form from another step, sent twice or from an old tab, only leads to the present one."""
    live, form = current_session(), flask.request.form
    if form["step"] != live.step.key or live.step.kind == "farewell":
        return _onwards()
    if live.participant:
        live.keep(_after(live, live.participant, form["action"]))
    elif form["action"] == "decline":
        live.decline()
    elif "agreed" in form:
        live.consent(pooled="pooled" in form)
    else:
        raise ReadlightError(phrase(live.study.protocol, "must_agree"))
    return _onwards()


def _after(live: LiveSession, participant: Participant, action: str) -> Participant:
    step, form, t_ms = live.step, flask.request.form, live.clock.now_ms()
    run = steps.run_of(participant, step.task) if step.task else None
    match step.kind, action:
        case "calibration" | "order", "skip":
            return steps.skipped(participant, step)
        case "task" | "order", "begin" if step.task and not (run and run.timed_out):
            if live.browser_fault:
                raise ReadlightError(live.browser_fault)
            return steps.begun(live.study.protocol, participant, step.task, t_ms)
        case "task", "break" if step.task and not step.task.time_limit_s:
            return steps.interrupted(participant, t_ms)
        case "task", "end":
            return steps.ended(participant, t_ms)
        case "questions", "answer":
            given = {name.removeprefix("answer."): text for name, text in form.items() if name.startswith("answer.")}
            return steps.answered(live.study.protocol, participant, step, given, t_ms)
        case "order", "order" if run:
            visit_id, order = form.get("visit", -1, type=int), form.getlist("order", type=int)
            ideal = ideal_orders.ideal_order(live.companion.store, participant.pseudonym, run, visit_id, order, t_ms)
            return replace(participant, ideal_orders=(*participant.ideal_orders, ideal))
    raise ReadlightError("That cannot be done at this step.")


@blueprint.post("/timeline")
def timeline() -> tuple[str, int]:
    current_session().keep_timeline(json_body(timeline_acts.Report))
    return "", 204


@blueprint.get("/readiness")
def readiness() -> str:
    return flask.render_template("session_readiness.html")


@blueprint.get("/data")
def data() -> str | Response:
    live = current_session()
    if live.participant is None:
        return _onwards()
    return flask.render_template("session_data.html", summary=summary_of(live.companion.store))


@blueprint.post("/withdraw")
def withdraw() -> Response:
    live = current_session()
    if live.participant and flask.request.form["pseudonym"] == live.participant.pseudonym:
        current_handover().withdraw(live)
    return _onwards()


@blueprint.get("/monitor")
def monitor() -> str:
    return flask.render_template("session_monitor.html", gauges=gauges(current_session()))


@blueprint.get("/quality")
def quality() -> str:
    return flask.render_template("session_quality.html", gauges=gauges(current_session()))


@blueprint.post("/end")
def end() -> Response:
    """A script's token is the owner's own, and needs no passcode: `readlight study stop` uses one."""
    live, handover = current_session(), current_handover()
    if kind_of_token(live.companion.owner.store, access.presented_token()) != "script":
        handover.check_passcode(live, flask.request.form.get("passcode", ""))
    handover.end(live)
    return flask.redirect(flask.url_for("studies.study_page", name=live.study.name), 303)
