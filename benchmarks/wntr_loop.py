"""The loop that users write around WNTR's faster simulator, on a model that is read once."""

import contextlib
import tempfile
import time
import warnings


@contextlib.contextmanager
def snapshot_model(path):
    """Pressure-driven to 20 m, in a scratch folder, since WNTR writes its files where it runs."""
    import wntr

    with (
        warnings.catch_warnings(action="ignore"),
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
    ):
        model = wntr.network.WaterNetworkModel(str(path))
        model.options.time.duration, model.options.quality.parameter = 0, "NONE"
        model.options.hydraulic.demand_model, model.options.hydraulic.required_pressure = "PDD", 20
        yield model


def seconds_each(model, outages, emitters=None):
    """The mean time to close some links, and open some emitters, and read what is delivered."""
    import wntr

    began = time.perf_counter()
    for names, openings in zip(outages, emitters or [{}] * len(outages), strict=True):
        before = {link: link.initial_status for link in map(model.get_link, names)}
        for link in before:
            link.initial_status = wntr.network.LinkStatus.Closed
        for node, size in openings.items():
            node.emitter_coefficient = size
        with contextlib.suppress(wntr.epanet.exceptions.EpanetException):
            wntr.sim.EpanetSimulator(model).run_sim().node["demand"].sum(axis=1)
        for link, status in before.items():
            link.initial_status = status
        for node in openings:
            node.emitter_coefficient = None
    return (time.perf_counter() - began) / len(outages)
