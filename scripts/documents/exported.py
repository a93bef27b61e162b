"""Holds the ThermoML file that sonomix wrote against the input."""

from dataclasses import replace

from documents import notation
from documents.measured import own_readings
from documents.notation import Names
from documents.readings import Measurements, Number, Reading, Share, State
from documents.verdict import Kind, Log

#: A converted number is written to so many digits at least.
_DIGITS = 1e-8


def other_names(written: Measurements, given: Measurements) -> dict[int, list[str]]:
    """sonomix may call a compound by a name that the input lacks. Its InChIKey tells which it is."""
    found = {}
    for at, own in written.identities.items():
        for part in (0, 1):  # the whole key, and else the formula if only one compound has that
            same = [number for number, theirs in given.identities.items() if theirs[part] == own[part] != ""]
            if len(same) == 1:
                found[same[0]] = written.names[at]
                break
    return found


def check_thermoml(written: Measurements, given: Measurements, names: Names, log: Log) -> set[Reading]:
    """Return the input's readings that the file holds."""
    printed = set()
    known = {at: notation.compounds(names.replaced(own[0])) for at, own in written.names.items()}
    for each in written.readings:
        if each.value is None or any(len(known[at]) != 1 for at in each.system):
            log.fault(Kind.NOT_UNDERSTOOD, each.place, written.described(each))
            continue
        log.count("measurements")
        state = _state(each, {at: own[0] for at, own in known.items() if own})
        near = given.near(each.symbol, state.system, _exactly(each.value))
        words = f"{each.symbol} = {each.value:.9g}"
        found = own_readings(log, each.place, words, state, near, given)
        printed.update(found)
        if not found:
            continue
        for symbol in {*each.uncertainties, each.symbol}:
            stated, errors = (
                each.uncertainties.get(symbol, 0.0),
                [e.uncertainties.get(symbol, 0.0) for e in found],
            )
            log.count("uncertainties of single values", bool(stated))
            if not any(Number(stated, 0).covers(error, 1e-4) for error in errors):
                words = f"u({symbol}) = {stated:g}, but {given.described(found[0])} has {errors[0]:g}"
                log.fault(Kind.UNCERTAINTY, each.place, words)
    return printed


def _exactly(value: float) -> Number:
    return Number(value, _DIGITS * abs(value))


def _state(reading: Reading, numbers: dict[int, int]) -> State:
    """Give the shares as written and, for an input that has only that, the first component's molality."""
    own, system = reading.composition, sorted(reading.system)
    shares = [replace(each, number=Number(each.number.value, _DIGITS)) for each in own.stated]
    if own.fractions and len(own.present) == len(system) == 2 and own.present <= own.masses.keys():
        solute, solvent = system
        molality = own.fractions[solute] / (own.fractions[solvent] * own.masses[solvent])
        shares.append(Share("m", solute, frozenset([solvent]), Number(molality, 1e-4 * molality)))
    return State(
        tuple(numbers[each] for each in system),
        _exactly(reading.temperature),
        _exactly(reading.pressure) if reading.pressure else notation.AMBIENT,
        tuple(
            replace(each, compound=numbers[each.compound], among=frozenset(numbers[at] for at in each.among))
            for each in shares
        ),
    )
