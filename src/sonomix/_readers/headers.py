"""From a header to its meaning: the quantity, the unit, a power of ten, the component."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sonomix._errors import SonomixError
from sonomix._readers.table import quote
from sonomix._readers.units import POWER_OF_TEN, ParsedUnit, exponent_of, plain, unit_like
from sonomix._readers.vocabulary import KINDS, LIQUID_NAMES, NAMES, Kind, squash


@dataclass(frozen=True)
class Measure:
    """A column of one of ``kinds``. A ``unit`` settles which; without one the values must.

    The numbers stand for multiples of ten to the ``power`` of the unit. A ``tentative`` name has other
    meanings, so values that do not fit are no fault.
    """

    kinds: tuple[Kind, ...]
    unit: ParsedUnit | None = None
    unit_text: str = ""
    power: int = 0
    tentative: bool = False


@dataclass(frozen=True)
class Share:
    """A column of mole fractions, times ``1 / factor``, of the component with this name or number."""

    number: int = 1
    name: str = ""
    factor: float = 1.0


@dataclass(frozen=True)
class Liquid:
    """A column that names the pure liquid of each row."""


@dataclass(frozen=True)
class Unused:
    """A column that is left out, on request or because it was not understood."""

    requested: bool = False
    resembles: Kind | None = None


Meaning = Measure | Share | Liquid | Unused

_LONGEST = 200
_LEADING_POWER = re.compile(rf"({POWER_OF_TEN}) ?(?:[·*.]|x (?=[^\W\d]))? ?")
_TRAILING_POWER = re.compile(rf" ?[·*x.] ?({POWER_OF_TEN})")
_QUALIFIER = re.compile(r"(?i)[ _^,]*[({]?(?:experimental|exptl|expt|exp|measured|meas|obs)(?![a-z])\.?[)}]?")
_SYMBOL_AFTER_WORDS = re.compile(r"[ ,]*\(([^()]+)\)|[ ,]+([^ ,/(\[]+)")
_NO_UNIT = re.compile(r"[ /]*(?:[(\[]-?[)\]]|-)?")
_MOLE_FRACTION = r"(?:mol(?:e|ar)?\.?[ _-]?frac(?:tion|\.)?|molenbruch|stoffmengenanteil|fraction molaire)"
_PERCENT = re.compile(r"(?i)[ _/,]*[(\[]?(?:mole?[ ._-]*)?(?:%|percent)[)\]]?")
_FRACTION_UNIT = re.compile(rf"(?i)[ _/,]*(?:[(\[](?:-|1|mol/mol|{_MOLE_FRACTION})?[)\]]|mol/mol)$")


def understand(header: str) -> Meaning:
    """Tell what a header means."""
    text = plain(header).replace("$", "")
    if squash(text) in LIQUID_NAMES:
        return Liquid()
    if len(text) > _LONGEST:
        return Unused()
    text, power = _take_power(text, _LEADING_POWER)
    return _share(text, power) or _measure(text, power)


def declared(header: str, declaration: str) -> Meaning:
    """Tell what a column is from the user's ``KEY[UNIT]``. With no unit there, the header's own counts."""
    option = f"--column {quote(f'{header}={declaration}')}"
    parts = re.fullmatch(r"(.*?)\s*(?:\[([^\[\]]*)\])?", declaration.strip(), re.DOTALL)
    key, unit_text = (parts[1], parts[2] or "") if parts else (declaration, "")
    if key in ("ignore", "liquid"):
        return Liquid() if key == "liquid" else Unused(requested=True)
    if share := _share(plain(key), 0):
        unit = unit_like(re.sub("mol ?%", "%", unit_text) or ("%" if "%" in header else "1"), "1")
        if unit is None:
            raise SonomixError(
                f"{option}: {quote(unit_text)} is no unit of a fraction.\nWrite [%] or no unit."
            )
        return replace(share, factor=unit.factor * 10.0**unit.power)
    kinds = tuple(kind for kind, _ in NAMES.get(squash(key), []) if squash(key) == squash(kind.quantity))
    if not kinds:
        keys = ", ".join(dict.fromkeys(kind.quantity for kind in KINDS))
        raise SonomixError(
            f"{option}: {quote(key)} is not a quantity that a column can give.\n"
            f"Use one of {keys}, x1, x2 and so on, liquid or ignore."
        )
    if not unit_text:
        text, power = _take_power(plain(header)[:_LONGEST], _LEADING_POWER)
        endings = (text[mark.start() :] for mark in re.finditer(r"[ _/(\[·*]", text))
        found = (_with_unit(kinds, ending, power) for ending in endings)
        return next(filter(None, found), Measure(kinds, power=power))
    if measure := _with_unit(kinds, f"[{unit_text}]", 0):
        return measure
    raise SonomixError(
        f"{option}: {quote(unit_text)} is not a unit of {kinds[0].name}.\n"
        f"Write one such as {kinds[0].units[-1]}."
    )


def _take_power(text: str, pattern: re.Pattern[str]) -> tuple[str, int]:
    """Take off a power that multiplies the quantity: under 10³α the numbers are thousandths."""
    found = pattern.match(text)
    return (text[found.end() :], -exponent_of(found[1])) if found else (text, 0)


def _measure(text: str, power: int) -> Measure | Unused:
    resembles = None
    for entries, rest in _names(text):
        if measure := _with_unit(tuple(kind for kind, _ in entries), rest, power):
            return measure
        rest, more = _take_power(rest, _TRAILING_POWER)
        named = tuple(kind for kind, role in entries if role == "names")
        lettered = tuple(kind for kind, role in entries if role == "letters")
        if _NO_UNIT.fullmatch(rest) and (named or lettered):
            return Measure(named or lettered, power=power + more, tentative=not named)
        if named and re.match(r" ?[/\[]| \(" if len(text) - len(rest) < 4 else r" ?[/\[(]", rest):
            resembles = resembles or named[0]
    return Unused(resembles=resembles)


def _names(text: str) -> Iterator[tuple[list[tuple[Kind, str]], str]]:
    """Yield the meanings of each name that starts a header, longest first, and what follows it."""
    for end in range(len(text), 0, -1):
        name, rest = squash(text[:end]), text[end:]
        if name not in NAMES or text[end - 1] in " _,.-":
            continue
        if qualifier := _QUALIFIER.match(rest):
            rest = rest[qualifier.end() :]
        elif rest[:1].isalnum() and not _TRAILING_POWER.match(rest):
            continue
        # "Density, ρ" repeats itself, but u(u) is an uncertainty.
        if len(name) > 3 and (symbol := _SYMBOL_AFTER_WORDS.match(rest)):
            again = [kind for kind, _ in NAMES.get(squash(symbol[1] or symbol[2]), [])]
            if NAMES[name][0][0] in again:
                yield NAMES[name], rest[symbol.end() :]
        yield NAMES[name], rest


def _with_unit(kinds: tuple[Kind, ...], rest: str, power: int) -> Measure | None:
    rest, more = _take_power(rest, _TRAILING_POWER)
    text = re.sub(r"^[ _,:/]*(?:in |en )?", "", rest)
    if re.fullmatch(r"[ _]*1", rest):  # A subscript, as in n_1.
        return None
    for kind in kinds:
        if unit := unit_like(text, kind.units[0]):
            shown = re.sub(r"^\[(.*)\]$|^\(([^()]*|[^()]*\([^()]*\))\)$", lambda m: m[1] or m[2] or "", text)
            shown = f"10^{power + more} {shown}" if power + more else shown
            return Measure((kind,), replace(unit, power=0), shown, power + more + unit.power)
    return None


def _share(text: str, power: int) -> Share | None:
    in_moles = re.search(r"(?i)\bmole?[ ._-]*(%|percent)", text)
    text, percents = _PERCENT.subn(" ", _QUALIFIER.sub("", text))
    text = _FRACTION_UNIT.sub("", text.strip())
    text, words = re.subn(rf"(?i)[ _]*{_MOLE_FRACTION}(?:[ _](?:of|de|von)(?![a-z]))?", " ", text)
    text = text.strip(" _,:")
    if words or in_moles:
        text = re.sub(r"^\((.*)\)$", r"\1", text)
        text = re.sub(r"(?<=\w)[ ,]+\(?[xX]_?\d?\)?$", "", text)
    if symbol := re.match(r"(?:[xχ](?![a-z])|X(?![A-Za-z]))", text):
        text = text[symbol.end() :]
    elif not (words or in_moles):
        return None
    if trailing := re.search(rf" ?[·*] ?({POWER_OF_TEN})$", text):
        text, power = text[: trailing.start()], power - exponent_of(trailing[1])
    factor = 10.0**power * (0.01 if percents else 1.0)
    text = text.strip(" _,:{}")
    if numbered := re.fullmatch(r"(?:component[ _]?)?\(?([1-9]\d?)?\)?", text):
        return Share(int(numbered[1] or 1), factor=factor)
    bracketed = re.fullmatch(r"\d?\}? ?[(\[](.+)[)\]]", text)
    return Share(name=bracketed[1].strip() if bracketed else text, factor=factor)
