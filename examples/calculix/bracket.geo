// Fills the closed surface with second-order tetrahedra, and keeps its triangles.
Merge "surface.msh";
Delete Physicals;            // Or CalculiX gets the triangles too, as plane elements.
ClassifySurfaces{Pi, 1, 0};  // One surface for each shell, so that voids stay empty.
Surface Loop(1) = Surface{:};
Volume(1) = {1};
Physical Volume("PART") = {1};
Mesh.ElementOrder = 2;
Mesh.SecondOrderLinear = 1;
