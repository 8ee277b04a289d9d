# Reads Gmsh's mesh.inp, and prints the node sets of the back (x = 0) and the tip (x = 100).
BEGIN { FS = "," }
/^\*/ { in_nodes = /^\*NODE/; next }
in_nodes && $2 < 0.001 { support = support "\n" $1 }
in_nodes && $2 > 99.999 { load = load "\n" $1 }
END { print "*NSET, NSET=SUPPORT" support "\n*NSET, NSET=LOAD" load }
