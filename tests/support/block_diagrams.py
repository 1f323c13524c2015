"""Block diagrams and their components, written to the test's folder."""

import ringmain
from models import written

TABLE = "Component,Failures per year,Repair time (h)\n"
ABC = TABLE + "A,1,20\nB,2,50\nC,3,10\n"


def solve(diagram, table=ABC, **options):
    return ringmain.blocks(written(diagram, "d.txt"), written(table, "c.csv"), **options)


def chain(depth):
    return (
        "".join(f"B{k} := Series(A, B{k + 1})\n" for k in range(depth - 1))
        + f"B{depth - 1} := Parallel(B, C)"
    )
