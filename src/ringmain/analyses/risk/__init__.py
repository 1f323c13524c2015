"""`risk`: a year of failures, in customer minutes without water.

`study.year` computes the losses. These modules turn them into one answer:

    setting       settles what the year rests on: customers, valves, rates and the intact run
    mains         joins pipes in series that have the same consequence
    worst_events  a closer look at the worst mains: the tanks they empty, and links that would help
    stories       what happens when one of those fails, as a few sentences
    bad_year      the total that one year in twenty exceeds
    sensitivity   how far the total and the ranking depend on the default figures
    reserves      the hours of storage in each tank
    money         what interruptions and repairs are worth
    phrases       numbers as the sentences give them
    method_notes  the assumptions and notices on the method
    impacts       who loses water in each outage, for the map
"""
