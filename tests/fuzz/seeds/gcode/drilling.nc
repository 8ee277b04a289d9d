g0 x0 y0 z9 s100
g98 g81 z-2 r1 f50
x5
g99 g83 z-3 r1 q1
g91 g73 x2 z-2 r-1 q.7 l2
g90 g95 g85 x1 z0 r2 f.1
g89 y2 z0 r2 p1
g80 g0 z9
