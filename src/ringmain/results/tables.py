"""Puts an analysis's summary and tables into the form that its presentation declares."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ringmain.results.presentation import Presentation

Summary: TypeAlias = Mapping[str, Any]
"""The single figures of a result, by name. An analysis builds it in one function."""

Tables: TypeAlias = Mapping[str, pd.DataFrame]
"""The tables of a result, by name. An analysis builds each in one function."""


def table(**columns: Any) -> pd.DataFrame:
    """Make a table from its columns. One that is None was not computed, and is left out."""
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def declared_summary(presentation: Presentation, summary: Summary) -> dict[str, Any]:
    """Take the declared figures, in their order, as plain values that JSON can hold."""
    return {measure.name: _plain(summary[measure.name]) for measure in presentation.summary}


def declared_tables(presentation: Presentation, tables: Tables) -> dict[str, pd.DataFrame]:
    """Take the declared tables and columns, in their order."""
    declared = {}
    for view in presentation.tables:
        names = [column.name for column in view.columns]
        declared[view.name] = tables[view.name][names].reset_index(drop=True)
    return declared


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not np.isfinite(value):
        return None
    return value
