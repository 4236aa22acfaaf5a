"""Reading a register as far as it goes, so that a refusal still leaves something to mend."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from geosharing.errors import InputError
from geosharing.io.inspection import kind_of, only_receives
from geosharing.io.parsing.spellings import STAND_INS, source_named
from geosharing.io.registers.own_values import Need, RegisterReader, Values
from geosharing.io.stations.bad_rows import BadRow
from geosharing.io.stations.borrowing import TO_RECEIVE, TO_SEND
from geosharing.io.stations.layers import reviewed, settled
from geosharing.io.stations.roles import MODELS
from geosharing.io.stations.settings import crs_of, encoding_of
from geosharing.io.tables.table import Table, read_table, split_address
from geosharing.messages import Message
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation


@dataclass
class Register:
    address: str
    options: ReadingOptions
    role: str = "transmitters"
    table: Table | None = None
    reader: RegisterReader | None = None
    faults: list[Message] = field(default_factory=list)  # of the file as a whole
    needs: list[Need] = field(default_factory=list)
    stations: dict[int, Values] = field(default_factory=dict)  # by the row's number
    bad: list[BadRow] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)


def read_register(
    address: str, kind: str | None, options: ReadingOptions, ignored: Sequence[str] = ()
) -> Register:
    """Unless `kind` is a role, the content decides. The `ignored` headers are not read."""
    register = Register(address, options, str(kind) if kind in MODELS else "transmitters")
    with journal.recording() as notes:
        try:
            _read(register, kind, frozenset(header.lower() for header in ignored))
        except InputError as error:
            said = error.message
            faults = said.values["lines"] if said.code == "table-faults" else [said]
            # The line on what else is lacking is a label, and `needs` says the same.
            register.faults += [each for each in faults if each.severity == "error"] or faults
    register.messages = [each for each in notes.messages if each.severity != "credit"]
    return register


def _read(register: Register, kind: str | None, ignored: frozenset[str]) -> None:
    options, role = register.options, str(kind) if kind in MODELS else "stations"
    table = read_table(register.address, role, crs_of(options, role), encoding_of(options, role))
    if table.stored:
        raise InputError(
            "register-is-result",
            "{origin} is a result. Give it to a study as it is, and that takes its stations.",
            origin=table.origin,
        )
    register.table = table = replace(table, ignored=ignored)
    if kind not in MODELS:
        register.role = _role_of(register, table, may_fly=kind is None)
    register.reader = reader = _reader(register, table, options)
    register.needs = reader.needs()
    good, bad = reader.read()
    if register.faults:
        return
    stations = settled(good, table.origin)
    reviewed(stations, table.origin, register.role, options)
    register.bad = bad
    for (number, _), station in zip(good, stations, strict=True):
        register.stations[number] = reader.own_values(number, station)


def _role_of(register: Register, table: Table, may_fly: bool) -> str:
    if (part := str(split_address(register.address)[1]).lower()) in MODELS:
        return part
    if may_fly and kind_of(table, register.options) == "haps":
        return "haps"
    named = (source_named(name, GroundStation) for name in table.columns if table.sample(name))
    fields = {STAND_INS.get(each.field, each.field) for each in named if each}
    listens = fields.isdisjoint(TO_SEND) and not fields.isdisjoint(TO_RECEIVE)
    return "receivers" if listens or only_receives(table, register.options) else "transmitters"


def _reader(register: Register, table: Table, options: ReadingOptions) -> RegisterReader:
    """Each fault is noted, and the other columns are read without its cause."""
    try:
        return RegisterReader(table, register.role, options)
    except InputError as error:
        named = list(_texts_in(error.message))
        if error.message.code == "bad-setting":
            option, key, _ = named[0].split("=", 2)
            given = getattr(options, option)
            rest = [each for each in given if each.partition("=")[0].strip() != key]
            options, has_changed = options.model_copy(update={option: rest}), rest != given
        else:
            columns = {each.lower() for each in columns_in(error.message, table)} - table.ignored
            table, has_changed = replace(table, ignored=table.ignored | columns), bool(columns)
        if not has_changed:
            raise
        register.faults.append(error.message)
    return _reader(register, table, options)


def columns_in(message: Message, table: Table) -> list[str]:
    """The headers of the columns that a message is about."""
    about = [message.values.get(key) for key in ("column", "columns", "whole", "ignored")]
    named = set() if message.code == "position-columns-missing" else set(_texts_in(tuple(about)))
    return [header for header in map(table.header, table.columns) if header in named]


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Message | tuple):
        for each in value.values.values() if isinstance(value, Message) else value:
            yield from _texts_in(each)
