"""Solves the linear system of one iteration: mass balance with every branch linearised.

The method is a left-looking sparse LU factorisation in Crout's form, without pivoting, on the
pattern that `analyse_sparsity` found. The forward substitution is done along with it.

A regulator makes the matrix unsymmetric in value. But the entries off the diagonal are never
positive, and each column sums to the conductance from its junction to fixed heads. Elimination
keeps both properties. So each pivot is computed as a sum of positive terms, which loses no digits,
and is exactly zero where a zone has no fixed head. The entries are stored without their sign.

A column depends only on the branches at its junction, and on its descendants in the elimination
tree. So after a change, only the columns on the path from there to the root are factorised again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, Records, inlined, record_type, records, step

END_OF_LIST = -1
_ACCUMULATOR = record_type(lower="f8", upper="f8")
_PIN_CONDUCTANCE = 1e12  # holds a floating zone at its present head


class Factors(NamedTuple):
    """The values of the LU factors, and the record of which columns are out of date."""

    lower: Floats  # by entry
    upper: Floats  # by entry, over the pivot
    right_side: Floats  # by rank: after forward substitution, and over the pivot
    column_sum: Floats  # by rank: the conductance to fixed heads
    needs_refactorising: Records  # by rank, with a spare flag for the rank of the fixed heads
    changed: Records  # by rank: whether it was factorised since the base state
    floating: Ints  # the ranks that the last factorisation pinned, then END_OF_LIST
    accumulator: Records  # by node: the column and row being summed; all zero between columns


def new_factors(sparsity: Sparsity) -> Factors:
    """Allocate factors in which every column has yet to be factorised."""
    entries = len(sparsity.entries)
    junctions = len(sparsity.columns)
    return Factors(
        lower=np.zeros(entries),
        upper=np.zeros(entries),
        right_side=np.zeros(junctions),
        column_sum=np.zeros(junctions),
        needs_refactorising=np.ones(junctions + 1, np.uint8),
        changed=np.zeros(junctions + 1, np.uint8),
        floating=np.full(junctions + 1, END_OF_LIST),
        accumulator=records(_ACCUMULATOR, len(sparsity.rank)),
    )


@step
def factorise(
    sparsity: Sparsity, factors: Factors, linearisations: Records, head: Floats, supplied: Records
) -> int:
    """Factorise the flagged columns and their ancestors, and return how many zones float.

    A zone floats if it is supplied, but every branch between it and a fixed head has a fixed flow,
    so that nothing determines its heads. Its zero pivot is pinned at its present head, is listed
    in `factors.floating`, and stays flagged. A junction that is cut off is pinned too, but is not
    listed.

    The cost is one pass over the flags, and the arithmetic of the columns that are redone.
    """
    entries = sparsity.entries
    accumulator = factors.accumulator
    needs_refactorising = factors.needs_refactorising
    floating_zones = 0
    for rank in range(len(sparsity.columns)):
        if not needs_refactorising[rank]:
            continue
        column = sparsity.columns[rank]
        column_sum, right_side = _sum_column(sparsity, factors, linearisations, head, column, rank)
        pivot = column_sum
        for entry in range(column.first_entry, column.stop_entry):
            pivot += accumulator[entries[entry].later_node].lower

        needs_refactorising[rank] = False
        needs_refactorising[column.parent] = True
        factors.changed[rank] = True

        if pivot == 0:
            pivot = _PIN_CONDUCTANCE
            column_sum = _PIN_CONDUCTANCE
            right_side += _PIN_CONDUCTANCE * head[column.node]
            if supplied[column.node]:
                factors.floating[floating_zones] = rank
                floating_zones += 1
                needs_refactorising[rank] = True

        inverse_pivot = 1 / pivot
        for entry in range(column.first_entry, column.stop_entry):
            sums = accumulator[entries[entry].later_node]
            factors.lower[entry] = sums.lower
            factors.upper[entry] = sums.upper * inverse_pivot
            sums.lower = 0.0
            sums.upper = 0.0
        factors.right_side[rank] = right_side * inverse_pivot
        factors.column_sum[rank] = column_sum
    factors.floating[floating_zones] = END_OF_LIST
    return floating_zones


@inlined
def _sum_column(
    sparsity: Sparsity,
    factors: Factors,
    linearisations: Records,
    head: Floats,
    column: Record,
    rank: int,
) -> tuple[float, float]:
    """Sum a column and its row into the accumulator. Return its sum and its right-hand side."""
    accumulator = factors.accumulator
    fixed_head_rank = len(sparsity.columns)
    column_sum = 0.0
    right_side = 0.0

    # The terms of the matrix itself, from the branches at this junction
    node = column.node
    for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
        incidence = sparsity.incidences[index]
        linearisation = linearisations[incidence.branch]
        if incidence.outward:
            own_conductance = linearisation.start_conductance
            far_conductance = linearisation.end_conductance
            constant_inflow = -linearisation.constant
        else:
            own_conductance = linearisation.end_conductance
            far_conductance = linearisation.start_conductance
            constant_inflow = linearisation.constant
        right_side += constant_inflow
        if incidence.neighbour_rank == fixed_head_rank:
            column_sum += own_conductance
            right_side += far_conductance * head[incidence.neighbour]
        elif incidence.neighbour_rank > rank:
            sums = accumulator[incidence.neighbour]
            sums.lower += own_conductance
            sums.upper += far_conductance

    # The terms that the elimination of earlier columns adds
    for index in range(column.first_update, column.stop_update):
        update = sparsity.updates[index]
        lower = factors.lower[update.entry]
        upper = factors.upper[update.entry]
        column_sum += upper * factors.column_sum[update.column]
        right_side += lower * factors.right_side[update.column]
        for entry in range(np.uint32(update.entry + 1), update.stop_entry):
            sums = accumulator[sparsity.entries[entry].later_node]
            sums.lower += upper * factors.lower[entry]
            sums.upper += lower * factors.upper[entry]
    return column_sum, right_side


@step
def back_substitute(sparsity: Sparsity, factors: Factors, head: Floats) -> None:
    """Write the head of every junction, from up-to-date factors. It costs a pass over all of U."""
    columns = sparsity.columns
    entries = sparsity.entries
    for rank in range(len(columns)):
        head[columns[rank].node] = factors.right_side[rank]
    for from_last in range(len(entries)):
        index = np.uint64(len(entries) - 1 - from_last)  # unsigned, which indexes faster
        entry = entries[index]
        head[entry.node] += factors.upper[index] * head[entry.later_node]


@step
def restore_factors(sparsity: Sparsity, factors: Factors, base: Factors) -> None:
    """Make the factors equal those of the base state again, by copying the changed columns."""
    for rank in range(len(sparsity.columns)):
        factors.needs_refactorising[rank] = base.needs_refactorising[rank]
    for rank in range(len(sparsity.columns)):
        if not factors.changed[rank]:
            continue
        factors.changed[rank] = False
        factors.right_side[rank] = base.right_side[rank]
        factors.column_sum[rank] = base.column_sum[rank]
        column = sparsity.columns[rank]
        for entry in range(column.first_entry, column.stop_entry):
            factors.lower[entry] = base.lower[entry]
            factors.upper[entry] = base.upper[entry]
