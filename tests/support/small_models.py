"""Models of a few pipes, which the tests of several packages share."""

LINE = """[JUNCTIONS]
A 10 4
B 5 6
[RESERVOIRS]
R 60
[PIPES]
P1 R A 500 200 120
P2 A B 500 150 120
P3 A B 500 100 120 0 Closed
[OPTIONS]
Units LPS
[END]"""

CHAIN = "[JUNCTIONS]\nA 0 1\nB 0 2\n[RESERVOIRS]\nR 50\n[PIPES]\na R A 9 300 99\nb A B 9 300 99\n[OPTIONS]\nUnits LPS\n"

# R =(a, b)= A -c- B, and a valve from A to an end without demand
SMALL = """[JUNCTIONS]
A 10 20
B 20 10
C 10 0
[RESERVOIRS]
R 80
[PIPES]
a R A 1000 200 100
b R A 1000 180 100
c A B 500 150 100
[VALVES]
v A C 100 TCV 0
[OPTIONS]
Units LPS
"""

# A district behind two breaks in series, and two houses behind one each
SERIES = """[JUNCTIONS]
M 0 0
D 0 80
H 0 15
K 0 5
[RESERVOIRS]
R 60
[PIPES]
m R M 10 600 120
d M D 10 300 120
h R H 10 300 120
k R K 10 100 120
[OPTIONS]
Units LPS
"""

TWINS = "[JUNCTIONS]\nA 0 {demand}\n[RESERVOIRS]\nR 40\n[PIPES]\nWide R A 1000 200 {c}\nThin R A 1000 100 {c}\n[OPTIONS]\nUnits LPS\n{more}"


def twins(write, demand=10, c=100, more=""):
    return write(TWINS.format(demand=demand, c=c, more=more))
