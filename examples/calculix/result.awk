# Reads CalculiX's bracket.frd, whose columns are 12 wide, and prints the largest deflection and
# the largest von Mises stress at a node.
function value(i) { return substr($0, 2 + 12 * i, 12) + 0 }
/^ +2C/ { block = "NODES" }
/^ +3C/ { block = "" }
/^ -4/ { block = $2 }
!/^ -1/ { next }
{ node = substr($0, 4, 10) }
block == "NODES" { place[node] = sprintf("[%.1f, %.1f, %.1f]", value(1), value(2), value(3)) }
block == "DISP" && -value(3) > deflection { deflection = -value(3) }
block == "STRESS" {
  normal = (value(1) - value(2))^2 + (value(2) - value(3))^2 + (value(3) - value(1))^2
  stress = sqrt(normal / 2 + 3 * (value(4)^2 + value(5)^2 + value(6)^2))
  if (stress > peak) { peak = stress; at = node }
}
END { printf "deflection %.4f mm\nstress %.1f MPa at %s\n", deflection, peak, place[at] }
