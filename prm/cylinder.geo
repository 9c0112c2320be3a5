// The mesh of cylinder.prm:  gmsh -2 -order 2 cylinder.geo
radius = 0.5;
outer_radius = 2.5;

SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, radius};
Circle(2) = {0, 0, 0, outer_radius};
Curve Loop(1) = {2};
Curve Loop(2) = {1};
Plane Surface(1) = {1, 2};
MeshSize{1} = 0.25;
MeshSize{2} = 0.55;

Physical Curve("cylinder") = {1};
Physical Curve("outer") = {2};
Physical Surface("air") = {1};
