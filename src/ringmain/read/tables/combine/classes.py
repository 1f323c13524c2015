"""Finds the class that each pipe belongs to, by its material and diameter.

Of the classes that fit a pipe, the most specific wins. One that names a material beats one that
does not, and after that, one that names a diameter. The classes are searched once for each
different pair of a material and a diameter.
"""

from __future__ import annotations

import math

import numpy as np

from ringmain.core import words
from ringmain.model.network import Links, Network
from ringmain.read.log import Log
from ringmain.read.tables.facts import Facts, FactsByField, PipeClass, first_fact
from ringmain.read.tables.vocabulary import compact

_Classes = dict[PipeClass, FactsByField]


def class_facts_by_link(
    network: Network, facts: Facts, log: Log, fields: tuple[str, ...], noun: str
) -> list[FactsByField]:
    """Return for each link what its class gives of these fields; nothing if it has no class.

    Links share these dictionaries, so they must not be changed. `noun` is what a pipe keeps the
    default of, in the notice that it fits no class.
    """
    links = network.links
    classes: _Classes = {}
    for field in fields:
        for pipe_class, fact in facts.classes.of(field).items():
            classes.setdefault(pipe_class, {})[field] = fact
    by_link: list[FactsByField] = [{}] * len(links)
    if not classes:
        return by_link

    materials = _pipe_materials(links, facts)
    _check_materials(classes, set(materials.values()), log)

    sheet = first_fact(next(iter(classes.values()))).sheet
    own_facts = [facts.links.of(field) for field in fields if field != "downtime"]
    by_material_and_diameter: dict[tuple[str, float], FactsByField] = {}
    for pipe, material in materials.items():
        diameter = float(links.diameter[pipe])
        given = by_material_and_diameter.get((material, diameter))
        if given is None:
            given = _facts_for_pipe(classes, material, diameter, links.ids[pipe], log)
            by_material_and_diameter[material, diameter] = given
        by_link[pipe] = given

        class_gives_nothing = given.keys() <= {"downtime"}
        if class_gives_nothing and not any(pipe in own for own in own_facts):
            example = f"{words.shorten(links.ids[pipe])} ({material or 'no material'})"
            log.note(f"{sheet}: pipes that fit no class keep the default {noun}", example)
    return by_link


def _pipe_materials(links: Links, facts: Facts) -> dict[int, str]:
    """Return the compact material of each pipe: that of a table, else its tag in the model."""
    stated = facts.links.of("material")
    materials = {}
    for pipe in np.flatnonzero(links.kind == "pipe").tolist():
        material = str(stated[pipe].value) if pipe in stated else links.tag[pipe]
        materials[pipe] = compact(material)
    return materials


def _check_materials(classes: _Classes, materials: set[str], log: Log) -> None:
    """Report the classes whose material is not among those of the pipes."""
    if any(pipe_class.material for pipe_class in classes) and not any(materials):
        log.error(
            first_fact(next(iter(classes.values()))).place,
            "the classes name materials, but no pipe has one. "
            'Add a table headed "Link ID" and "Material".',
        )
    for pipe_class, given in classes.items():
        if pipe_class.material and pipe_class.material not in materials:
            fact = first_fact(given)
            example = f"{pipe_class.material} (row {fact.row})"
            log.note(f"{fact.sheet}: classes whose material no pipe has", example)


def _facts_for_pipe(
    classes: _Classes, material: str, diameter: float, pipe_id: str, log: Log
) -> FactsByField:
    """Return the facts of the best class that fits a pipe.

    A class that gives only a repair time competes only with others like it. It adds that time to
    the pipe's rate, and does not hide the rate.
    """
    with_time_only: _Classes = {}
    with_more: _Classes = {}
    for pipe_class, given in classes.items():
        if not pipe_class.fits(material, diameter):
            continue
        if given.keys() == {"downtime"}:
            with_time_only[pipe_class] = given
        else:
            with_more[pipe_class] = given

    best_with_more = _most_specific(with_more, pipe_id, log)
    best_with_time_only = _most_specific(with_time_only, pipe_id, log)
    winners = [best for best in (best_with_time_only, best_with_more) if best is not None]
    merged: FactsByField = {}
    for winner in sorted(winners, key=_specificity):  # if both give a time, the later one counts
        merged |= classes[winner]
    return merged


def _specificity(pipe_class: PipeClass) -> tuple[bool, bool]:
    names_material = bool(pipe_class.material)
    names_diameter = pipe_class.min_diameter > 0 or pipe_class.max_diameter < math.inf
    return names_material, names_diameter


def _most_specific(fitting: _Classes, pipe_id: str, log: Log) -> PipeClass | None:
    """Return the most specific class. One as specific that gives other values is an error."""
    if not fitting:
        return None
    best = max(fitting, key=_specificity)
    for rival, given in fitting.items():
        is_as_specific = _specificity(rival) == _specificity(best)
        if is_as_specific and _values(given) != _values(fitting[best]):
            log.error(
                first_fact(given).place,
                f"pipe {words.shorten(pipe_id)} fits both this class and that of "
                f"{first_fact(fitting[best]).place}. Make their diameters not overlap.",
            )
    return best


def _values(given: FactsByField) -> dict[str, float | str]:
    return {field: fact.value for field, fact in given.items()}
