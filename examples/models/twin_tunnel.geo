// Two tunnels of 6 m diameter, 14 m apart, with their axes 15 m below the ground at y = 0.
// gmsh -1 twin_tunnel.geo
SetFactory("OpenCASCADE");
Circle(1) = {-7, -15, 0, 3};
Circle(2) = {7, -15, 0, 3};
Physical Curve("walls") = {1, 2};
Transfinite Curve{:} = 13;
Mesh.ElementOrder = 8;
