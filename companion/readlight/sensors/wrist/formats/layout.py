"""Decides which of a table's columns are read: those that the user named, or that heading and values agree on."""

from dataclasses import dataclass

from readlight.errors import ReadlightError
from readlight.sensors.wrist.choices import TIME, NamedColumn, ask_which
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats import signal_columns
from readlight.sensors.wrist.formats.headings import RESISTANCE, Doubt, Meaning, meaning_of
from readlight.sensors.wrist.formats.rows import GROUPED
from readlight.sensors.wrist.formats.signal_columns import SignalColumn
from readlight.sensors.wrist.formats.table import Survey, Table
from readlight.sensors.wrist.formats.table_zones import TableZones
from readlight.sensors.wrist.formats.time_columns import TimeColumn, TimeColumns
from readlight.sensors.wrist.formats.value_columns import ValueColumns, axes_in
from readlight.sensors.wrist.sources import UnknownFileError
from readlight.store import wrist

NO_SIGNAL = "no column is headed as a heart rate, RR interval, skin conductance, skin temperature or steps"


@dataclass
class Layout:
    """`gap_ms` is the usual time between rows, or 0 if there is only one."""

    table: Table
    start: TimeColumn
    end: TimeColumn | None
    zones: TableZones
    values: ValueColumns
    gap_ms: int


def not_samples(table_name: str, reason: str) -> UnknownFileError:
    return UnknownFileError(f"{table_name} is not a known export, and as a table it cannot be read: {reason}.")


def find_layout(table: Table, context: Context) -> Layout:
    name = table.source.name
    context.headings = table.labels[: table.width]
    named = _named_columns(table, context)
    meanings = _meanings(table, named, context)
    if not meanings and not axes_in(table.names):
        raise not_samples(name, NO_SIGNAL)
    survey = Survey(table, meanings)
    if not survey.first:
        raise not_samples(name, "it has headings but no rows")
    candidates = [signal_columns.signal_column(table, survey, c, m, c in named) for c, m in meanings.items()]
    faults = {c.label: signal_columns.fault_in_values(c, table, survey) for c in candidates if not c.is_named}
    candidates = [found for found in candidates if not faults.get(found.label)]

    times = TimeColumns(table, survey, [c for c, role in named.items() if role == TIME], context.date_order)
    starts = times.likeliest([found.column for found in candidates])
    if not starts:
        where = "the column named for the time does not hold" if TIME in named.values() else "no column holds"
        raise not_samples(name, f"{where} a date with a time of day")
    start, end = starts[0], times.end_of(starts[0])
    gap_s = signal_columns.gap_s(start.try_on(survey.first))
    span_s = times.typical_span_s(start, end) if end else None
    signals = []
    for rivals in _rivals(candidates, survey):
        for found in rivals:
            if found.signal == wrist.STEPS:
                found.group_mark = signal_columns.group_mark(found, survey, gap_s)
            if not found.is_named:
                faults[found.label] = signal_columns.fault_in_spacing(found, table, survey, start, span_s)
        if left := [found for found in rivals if not faults.get(found.label)]:
            signals.append(left)

    reasons = [f'"{label}" {fault}' for label, fault in faults.items() if fault]
    if not any(survey.texts(left[0].column) for left in signals) and reasons and not axes_in(table.names):
        raise UnknownFileError(f"{name} holds no samples: {'; '.join(reasons[:3])}.")
    _ask_if_open(table, starts, signals)
    chosen = [left[0] for left in signals]
    _tell(table, context, start, chosen, reasons, survey)
    zones = TableZones(table, survey, context)
    return Layout(table, start, end, zones, ValueColumns(chosen, table.names, survey.first), round((gap_s or 0) * 1000))


def _named_columns(table: Table, context: Context) -> dict[int, str]:
    """In an export, a name applies to the tables that have it."""
    named = {}
    for given in context.columns:
        if (column := table.column_called(given)) is not None:
            named[column] = given.role
            context.columns_found.add(given)
        elif given.heading and table.source.is_chosen:
            listed = ", ".join(f'"{label}"' for label in context.headings[:30])
            raise ReadlightError(f'{table.source.name} has no column "{given.heading}". It has {listed}.')
    return named


def _meanings(table: Table, named: dict[int, str], context: Context) -> dict[int, Meaning]:
    settled = {*named.values(), *(given.role for given in context.columns if not given.heading)}
    meanings = {}
    for column, name in enumerate(table.names):
        meaning, role = meaning_of(name), named.get(column)
        guess = meaning and (wrist.EDA if meaning.signal == RESISTANCE else meaning.signal)
        if role and role != TIME:
            meanings[column] = Meaning(meaning.signal if meaning and guess == role else role, Doubt.EXACT)
        elif meaning and not role and guess not in settled:
            meanings[column] = meaning
    return meanings


def _rivals(candidates: list[SignalColumn], survey: Survey) -> list[list[SignalColumn]]:
    signals = dict.fromkeys(found.signal for found in candidates)
    return [signal_columns.likeliest([c for c in candidates if c.signal == signal], survey) for signal in signals]


def _ask_if_open(table: Table, starts: list[TimeColumn], signals: list[list[SignalColumn]]) -> None:
    rivals = {TIME: [table.labels[start.column] for start in starts]}
    rivals |= {left[0].signal: [found.label for found in left] for left in signals}
    if questions := {role: labels for role, labels in rivals.items() if len(labels) > 1}:
        raise ask_which(table.source.name, questions)


def _tell(
    table: Table, context: Context, start: TimeColumn, chosen: list[SignalColumn], reasons: list[str], survey: Survey
) -> None:
    context.columns_read += [NamedColumn(TIME, table.labels[column]) for column in start.columns]
    context.columns_read += [NamedColumn(found.signal, found.label) for found in chosen if survey.texts(found.column)]
    for reason in reasons:
        context.note(f"The column {reason}, so it was not read.")
    for found in chosen:
        texts = survey.texts(found.column) if found.signal == wrist.STEPS else []
        if grouped := next(filter(None, map(GROUPED.fullmatch, texts)), None):
            meant = "thousands" if found.group_mark else "a decimal mark"
            context.note(f'In "{found.label}", the mark in numbers like 1{grouped[1]}234 was read as {meant}.')
