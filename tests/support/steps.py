"""The values that the steps of a study take."""

import ringmain
from models import CLEAN, written
from ringmain.study.inputs import Inputs


def inputs_of(*tables, model=CLEAN):
    """The inputs of a model and its tables, each given as text."""
    network = ringmain.read_network(written(model))
    files = [written(table, f"data{k}.csv") for k, table in enumerate(tables)]
    return Inputs(network, ringmain.read_assets(network, *files), network.units)


def by_id(assets, values):
    return dict(zip(assets.ids, values.tolist(), strict=True))


def ids_where(assets, mask):
    return [name for name, is_chosen in by_id(assets, mask).items() if is_chosen]
