// The check on the extracted meshes: curved tetrahedra on the STEP file itself, finest at the
// large hole.
Merge "bracket.step";
Physical Volume("PART") = {1};
Field[1] = MathEval;
Field[1].F = "0.5 + 0.16 * abs(sqrt((x - 35)^2 + (y - 20)^2) - 8)";
Background Field = 1;
Mesh.MeshSizeMax = 2;
Mesh.MeshSizeFromCurvature = 12;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
