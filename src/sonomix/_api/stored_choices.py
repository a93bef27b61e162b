"""The choices that a result document keeps, when it is analysed again or files are added to it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from sonomix._analysis.analysis import Analysis
from sonomix._analysis.engine.options import Options
from sonomix._api.result import Result
from sonomix._errors import SonomixError
from sonomix._output.model.presentation import STORED_AS, Presentation
from sonomix._study import Study

if TYPE_CHECKING:
    from sonomix._output.manuscript.selection import Selected

_PASSED_ON = ("use", "terms", "weighting", "electrolyte", "parameters")


def options_of(studies: Sequence[Study], given: Mapping[str, Any]) -> Options:
    """Studies from a result document keep the options that it records, but for those that are given."""
    names = [each.name for each in fields(Options)]
    stored = [{k: v for k, v in study._provenance.options.items() if k in names} for study in studies]
    first, *others = (_overridden(Options(**own), given) for own in stored)
    if any(other != first for other in others):
        raise SonomixError("These inputs were analysed with different options.\nGive them one at a time.")
    return first


def _overridden(stored: Options, given: Mapping[str, Any]) -> Options:
    """A parameter replaces the stored one of its name, and leaves the others."""
    options = replace(stored, **given)
    return replace(options, parameters={**stored.parameters, **options.parameters})


def with_stored_choices(studies: Sequence[Study]) -> list[Study]:
    """Give the studies of added files the first document's routes, fits, tables and figures.

    Its uncertainties and exclusions are about its own measurements, and stay with them.
    """
    documents = [study._provenance.stored for study in studies]
    first = next(filter(None, documents), None)
    if first is None or not first.has_company:
        return list(studies)
    own = [s for s, each in zip(studies, documents, strict=True) if each and each.options is first.options]
    alone = Result([Analysis(study, options_of(own, {})) for study in own])
    shown = with_lasting_names(alone, alone._presentation).recorded()
    fitted = {name: first.options[name] for name in _PASSED_ON if name in first.options}
    found = []
    for study, document in zip(studies, documents, strict=True):
        options = {**({} if document else fitted), **study._provenance.options}
        options |= {STORED_AS: shown} if shown else {}
        found.append(replace(study, _provenance=replace(study._provenance, options=options)))
    return found


def offered_items(result: Result, chosen: Presentation) -> "list[Selected]":
    from sonomix._output.bundle import paper_of
    from sonomix._output.manuscript.selection import offered

    with replace(chosen, digits={}).applied():
        return offered(paper_of(result._analyses))


def with_lasting_names(result: Result, chosen: Presentation) -> Presentation:
    """Name the tables and figures that are left out so that they stay the same beside other systems."""
    if all("." in name for name in chosen.leave_out):
        return chosen
    items, names = offered_items(result, chosen), []
    for name in chosen.leave_out:
        keys = [each.key for each in items if name in each.names]
        # A number that means nothing here must not come to mean something later.
        names += keys or ([] if re.search(r"^\d+-|-\d+$", name) else [name])
    return replace(chosen, leave_out=tuple(dict.fromkeys(names)))
