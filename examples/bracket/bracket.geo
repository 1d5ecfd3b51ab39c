// An angle bracket in millimetres: a back plate, an arm, and a fillet of 6 between them.
// gmsh -0 bracket.geo -o bracket.step
SetFactory("OpenCASCADE");
Box(1) = {0, 0, -30, 8, 20, 38};
Box(2) = {0, 0, 0, 60, 20, 8};
Box(3) = {8, 0, -6, 6, 20, 6};
Cylinder(4) = {14, 0, -6, 0, 20, 0, 6};
BooleanDifference(5) = {Volume{3}; Delete;}{Volume{4}; Delete;};
BooleanUnion{Volume{1}; Delete;}{Volume{2, 5}; Delete;}
