// A tunnel of 8 m clear diameter with a lining of 0.4 m, 300 m below the ground at y = 0.
// gmsh -1 lined_tunnel.geo
SetFactory("OpenCASCADE");
Circle(1) = {0, -300, 0, 4};
Circle(2) = {0, -300, 0, 4.4};
Physical Curve("wall") = {1};
Physical Curve("lining") = {2};
Transfinite Curve{:} = 17;
Mesh.ElementOrder = 8;
