"""The graph on which `assess` judges paths, for benchmarks that time an engine or a peer on it."""

from ringmain.study.failures import failure_data
from ringmain.study.inputs import load_inputs
from ringmain.study.options.groups import NetworkOptions
from ringmain.study.paths import build_paths
from ringmain.study.setup import set_up


def supply_graph(network):
    """Build the graph with the default options and no asset data."""
    options = NetworkOptions()
    inputs, notes = load_inputs(network, [], options)
    snapshot, sources = set_up(inputs, options, notes, solver=None, by_paths=True)
    failure = failure_data(inputs, options, notes).components
    return build_paths(network, snapshot, sources, failure, notes, skip_closed=False).graph
