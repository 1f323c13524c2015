"""What failures cost customers over time. `docs/risk.md` describes the method.

An *outage* is a set of closed links, with the times for which it can last. An *event* is an outage
with one start and one duration. Its loss is counted against the intact run, through the repair
and on until storage has recovered.

To simulate every event takes too long. So each outage gets a quick estimate and a *doubt*, which
is about the most by which that can be wrong. Those with most doubt move on to a better method:

    screening       who is cut off, in closed form; and a few snapshots, for the doubt
    moving_sums     a snapshot at each kept moment, summed over each event
    simulation      time steps: until storage is safe, or in full until it has recovered

`evaluation.evaluate` is the way in. It chooses among those, and `checking` measures the error that
is left, on events drawn at random. The other modules serve them:

    losses          the records of an outage and of its loss
    timeline        the intact run, and the means to start an event at any of its moments
    layout          who has no path to water when links close
    intact_run      records that run
    balance         tops up the tanks of a model that runs dry with nothing failed
    storage         how much each tank has to spare, and what a deficit could do
    exposure        what a fall in pressure could do
    scoring         the kernels that compare an event with the intact run
"""
