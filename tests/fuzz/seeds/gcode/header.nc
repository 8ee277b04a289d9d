%
O0001
(- tool: bull 6 1)
(- leave: 0.2 mm, tolerance: 0.01)
G21 G17 G90 G94 G40 G49 G80 G54
T1 M6
S9000 M3
G0 X0. Y0.
G43 H1 Z5.
G1 Z-1. F300.
X10. Y2.5
G0 Z5.
M5
M30
%
