"""Draws damage, and solves the network with it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.analyses.quake.options import QuakeOptions
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.hazards.fragility import Damage, Fragility, draw_damage, open_end, orifice
from ringmain.hydraulics.assembly import pipe_resistance
from ringmain.model.states import States
from ringmain.runtime.draws import uniforms
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import Closures
from ringmain.study.served_demand import Service, serve

_FITTED_AT = 20.0  # m of pressure


class Scenarios:
    def __init__(self, study: HydraulicStudy, options: QuakeOptions, fragility: Fragility) -> None:
        self._study, self._options, self._fragility = study, options, fragility
        self._closures, self._leaky = Closures(study.network), options.damage == "leaks"
        if self._leaky:
            self._area = np.pi / 4 * study.network.links.diameter**2
            self._open_end = open_end(self._area, *self._half_resistance(), _FITTED_AT)
            study.assumptions.append(
                f"{words.percent(options.break_share)} of repairs are breaks, which part a pipe and discharge from "
                f"both ends. The others are leaks, of {words.percent(options.leak_area)} of its bore. Nothing is "
                "isolated yet."
            )
        else:
            study.assumptions.append("A damaged pipe is closed at both ends, and loses no water.")

    def _half_resistance(self) -> tuple[Floats, float]:
        network, roughness = self._study.network, self._study.physics.roughness
        resistance, exponent = pipe_resistance(network, roughness)
        if (
            network.headloss == "Darcy-Weisbach"
        ):  # the factor of fully rough flow, but no less than a smooth pipe's
            relative = np.maximum(roughness / network.links.diameter, 1e-4)
            resistance = resistance * 0.25 / np.log10(relative / 3.7) ** 2
        return resistance / 2, exponent

    def solve(self, pgv: Floats, count: int, label: str) -> Service:
        study, options = self._study, self._options
        probability, expected = (
            self._fragility.probability(pgv),
            self._fragility.expected_repairs(pgv),
        )
        fragile = np.flatnonzero(probability > 0)
        keys, chances, means = (
            study.network.random_keys[fragile],
            probability[fragile],
            expected[fragile],
        )

        def solve(numbers: Sequence[int]) -> tuple[States, dict[str, Floats]]:
            size, luck = len(numbers), uniforms(keys, options.seed, numbers[0], len(numbers))
            damage = draw_damage(luck, chances, means, options.break_share if self._leaky else 1.0)
            damage = damage._replace(component=fragile[damage.component])
            broken = damage.breaks > 0
            outages = study.damaged(
                self._closures.of(damage.scenario[broken], damage.component[broken], size)
            )
            columns = {
                name: np.bincount(damage.scenario, counts, size).astype(np.float64)
                for name, counts in (("damaged", None), ("closed", broken), ("leaks", damage.leaks))
            }
            if not self._leaky:
                return study.engine.snapshots(outages), columns
            openings = self._openings(damage, size)
            states = study.engine.snapshots(outages, openings=openings)
            return states, columns | {
                "discharge": np.where(
                    states.solved, self._discharge(damage, openings, states), np.nan
                )
            }

        return serve(study, count, solve, label)

    def _openings(self, damage: Damage, size: int) -> Floats:
        """A leak is shared by the junctions at its pipe's ends."""
        network, openings = self._study.network, np.zeros((size, len(self._study.sources)))
        scenario, pipe, breaks, leaks = (
            part[self._fragility.length[damage.component] > 0] for part in damage
        )
        ends = np.array([network.links.start[pipe], network.links.end[pipe]])
        inside = network.nodes.kind[ends] == "junction"
        leak = orifice(
            self._area[pipe] * np.minimum(leaks * self._options.leak_area, 1)
        ) / np.maximum(inside.sum(axis=0), 1)
        np.add.at(
            openings, (scenario, ends), np.where(breaks > 0, self._open_end[pipe], leak) * inside
        )
        return openings

    def _discharge(self, damage: Damage, openings: Floats, states: States) -> Floats:
        """With what tanks and reservoirs lose straight through a break, which lies level with its pipe's lower end."""
        nodes, links, (row, node) = (
            self._study.network.nodes,
            self._study.network.links,
            np.nonzero(openings),
        )
        pressure = np.fmax(states.head[row, node] - nodes.elevation[node], 0)
        total = np.bincount(row, openings[row, node] * np.sqrt(pressure), len(openings)).astype(
            np.float64
        )
        broken = (damage.breaks > 0) & (self._fragility.length[damage.component] > 0)
        row, pipe, floor = (
            damage.scenario[broken],
            damage.component[broken],
            np.full(len(nodes), -np.inf),
        )
        floor[[tank.node for tank in self._study.physics.tanks]] = [
            tank.low for tank in self._study.physics.tanks
        ]
        level = np.minimum(nodes.elevation[links.start[pipe]], nodes.elevation[links.end[pipe]])
        for end in (links.start[pipe], links.end[pipe]):
            head = states.head[row, end]
            pours = np.isin(
                nodes.kind[end], ("reservoir", "" if self._options.empty_tanks else "tank")
            ) & (head > floor[end] + 1e-6)
            np.add.at(
                total, row[pours], (self._open_end[pipe] * np.sqrt(np.fmax(head - level, 0)))[pours]
            )
        return total
