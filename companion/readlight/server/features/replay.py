"""Replays of the owner's visits, and of those of a study's participants."""

import flask

from readlight.server.companion import Companion, current_companion
from readlight.server.requests import asked_visit, page_number
from readlight.store.database import Store
from readlight.studies import folders
from readlight.studies.histories import visits_of
from readlight.studies.replay.tracks import own_replay, participant_replay

_VISITS_PER_PAGE = 50
_VISIT = "<int(max=9223372036854775807):visit_id>"
_PARTICIPANT_VISITS = "/studies/<name>/participants/<pseudonym>/visits"

blueprint = flask.Blueprint("replay", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get(f"/history/visit/{_VISIT}/replay")
def visit_page(visit_id: int) -> str:
    companion = current_companion()
    visit = asked_visit(companion.store, visit_id)
    # The slow lane, so that a long visit does not hold up the reordering of a search.
    return flask.render_template("replay.html", visit=visit, replay=companion.analyst.call_slow(own_replay, visit))


@blueprint.get(_PARTICIPANT_VISITS)
def participant_visits(name: str, pseudonym: str) -> str:
    study = folders.open_study(current_companion().home, name)
    participant, number = folders.read_participant(study, pseudonym), page_number()
    with Store(study.home_of(pseudonym).database) as store:
        visits = visits_of(store)[::-1][(number - 1) * _VISITS_PER_PAGE :]
    return flask.render_template(
        "replay_visits.html",
        study=study,
        participant=participant,
        visits=visits[:_VISITS_PER_PAGE],
        page=number,
        more=len(visits) > _VISITS_PER_PAGE,
    )


@blueprint.get(f"{_PARTICIPANT_VISITS}/{_VISIT}")
def participant_visit_page(name: str, pseudonym: str, visit_id: int) -> str:
    companion = current_companion()
    study = folders.open_study(companion.home, name)
    participant, database = folders.read_participant(study, pseudonym), study.home_of(pseudonym).database
    with Store(database) as store:
        visit = asked_visit(store, visit_id)
    replay = companion.analyst.call_slow(participant_replay, database, visit, participant.display)
    return flask.render_template("replay.html", visit=visit, replay=replay, study=study, participant=participant)
