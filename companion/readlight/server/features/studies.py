"""The researcher's pages: writing a protocol, starting sessions, and looking after participants."""

import flask
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.home import write_private
from readlight.server.companion import Companion, current_companion
from readlight.server.handover import Handover, current_handover
from readlight.store.database import Store
from readlight.store.quality import summary_of
from readlight.studies import folders, withdrawal
from readlight.studies.balancing import orders_of
from readlight.studies.design import check_design
from readlight.studies.folders import Study
from readlight.studies.protocol_file import EXAMPLE, parse_protocol, protocol_text
from readlight.studies.words import english

blueprint = flask.Blueprint("studies", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    if not companion.host:
        companion.app.extensions["handover"] = Handover(companion)
        # For a tab that a session left open.
        for rule in "/session", "/session/<path:_rest>":
            companion.app.add_url_rule(rule, "after_session", _after_session)


def _after_session(_rest: str = "") -> str:
    return flask.render_template("session_over.html")


def _study(name: str) -> Study:
    return folders.open_study(current_companion().home, name)


def _back_to(name: str) -> Response:
    return flask.redirect(flask.url_for(".study_page", name=name), 303)


@blueprint.get("/studies")
def page() -> str:
    rows: list[dict[str, object]] = []
    for name in folders.study_names(current_companion().home):
        try:
            study = _study(name)
            rows.append({"name": name, "title": study.protocol.title, "count": len(folders.pseudonyms(study))})
        except ReadlightError as error:
            rows.append({"name": name, "fault": str(error)})
    return flask.render_template("studies.html", studies=rows)


@blueprint.post("/studies")
def create() -> Response:
    study = folders.create_study(current_companion().home, flask.request.form["name"].strip(), protocol_text(EXAMPLE))
    return flask.redirect(flask.url_for(".protocol_page", name=study.name), 303)


@blueprint.get("/study-connection")
def connection() -> str:
    return flask.render_template("study_connection.html")


@blueprint.get("/studies/<name>")
def study_page(name: str) -> str:
    study = _study(name)
    return flask.render_template(
        "study.html",
        study=study,
        phrase=english().get,
        participants=folders.participants(study),
        withdrawals=withdrawal.withdrawals(study),
        orders=len(orders_of(study.protocol)),
    )


@blueprint.get("/studies/<name>/protocol")
def protocol_page(name: str) -> str:
    path = folders.protocol_path(current_companion().home, name)
    return flask.render_template("study_protocol.html", name=name, path=path, text=protocol_text(path))


@blueprint.post("/studies/<name>/protocol")
def save_protocol(name: str) -> Response | tuple[str, int]:
    path = folders.protocol_path(current_companion().home, name)
    text = flask.request.form["text"].replace("\r\n", "\n")
    try:
        check_design(Study(path.parent, parse_protocol(text, "Not saved")))
    except ReadlightError as error:
        return flask.render_template("study_protocol.html", name=name, path=path, text=text, fault=error), 400
    write_private(path, text.encode())
    return _back_to(name)


@blueprint.post("/studies/<name>/sessions")
def begin_session(name: str) -> Response:
    form = flask.request.form
    current_handover().begin(_study(name), form["passcode"], form.get("pseudonym") or None)
    return flask.redirect("/session", 303)


@blueprint.get("/studies/<name>/participants/<pseudonym>")
def participant_page(name: str, pseudonym: str) -> str:
    study = _study(name)
    participant = folders.read_participant(study, pseudonym)
    with Store(study.home_of(pseudonym).database) as store:
        summary = summary_of(store)
    return flask.render_template(
        "study_participant.html", study=study, protocol=study.protocol, participant=participant, summary=summary
    )


@blueprint.post("/studies/<name>/participants/<pseudonym>/withdraw")
def withdraw(name: str, pseudonym: str) -> Response:
    withdrawal.withdraw(current_companion().home, _study(name), pseudonym)
    return _back_to(name)
