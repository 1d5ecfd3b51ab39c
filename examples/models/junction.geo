// A tunnel of 8 m diameter along x, 600 m below the ground at z = 0, and a branch of 6 m at 60
// degrees. Both are cut off with round ends, far enough away to matter little at the junction.
// gmsh -2 junction.geo -o junction.msh
SetFactory("OpenCASCADE");
z0 = -600;
angle = 60 * Pi / 180;

// A cylinder along z with a half sphere at its top, and for the main tunnel at its bottom too.
Cylinder(1) = {0, 0, -20, 0, 0, 44, 4};
Sphere(2) = {0, 0, 24, 4, 0, Pi / 2};
Sphere(3) = {0, 0, -20, 4, -Pi / 2, 0};
Cylinder(4) = {0, 0, 0, 0, 0, 22, 3};
Sphere(5) = {0, 0, 22, 3, 0, Pi / 2};
Rotate {{0, 1, 0}, {0, 0, 0}, Pi / 2} { Volume{1:5}; }
Rotate {{0, 0, 1}, {0, 0, 0}, angle} { Volume{4, 5}; }
Translate {0, 0, z0} { Volume{1:5}; }
BooleanUnion(6) = { Volume{1}; Delete; }{ Volume{2:5}; Delete; };
Physical Surface("walls") = Surface{:};

Field[1] = MathEval;
Field[1].F = "min(3.6, 1.5 + 0.14 * sqrt((x - 4)^2 + (y - 4)^2))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromCurvature = 8;
Mesh.ElementOrder = 4;
