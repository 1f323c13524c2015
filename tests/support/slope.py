"""Three houses on a slope, each on its own pipe, with estimates of repair and a matrix of scenarios."""

import ringmain
from models import written

SLOPE = """[JUNCTIONS]
A 0 10
B 5 30
C 9 60
[RESERVOIRS]
R 60
[PIPES]
a R A 100 300 120
b R B 100 300 120
c R C 100 300 120
[OPTIONS]
Units LPS
"""
ESTIMATES = "Asset ID,Min cost (EUR),Likely cost,Max cost,Min time (days),Max time (days)\na,10,20,90,1,3\nb,100,,300,4,4\nc,1000,,1000,3,7"
MATRIX = "Scenario,Failed assets\nnone,\none,a\ntwo,a b\nbig,c\nall,a b c\n"


def slope(*tables, matrix=MATRIX, **options):
    data = [written(text, f"data{k}.csv") for k, text in enumerate((ESTIMATES, *tables))]
    return ringmain.resilience(
        written(SLOPE), data, matrix=written(matrix, "m.csv") if matrix else None, **options
    )
