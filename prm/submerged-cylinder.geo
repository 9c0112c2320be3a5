// The mesh of submerged-cylinder.prm:  gmsh -2 -order 2 submerged-cylinder.geo
// It holds the water up to the still level y = 0. The program adds the rows at the surface.
SetFactory("OpenCASCADE");
Rectangle(1) = {-6, -2, 0, 9, 2};
Disk(2) = {0, -0.8, 0, 0.125};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
rim() = Curve In BoundingBox{-0.2, -1, -1, 0.2, -0.6, 1};

MeshSize{:} = 0.66;
MeshSize{PointsOf{Curve{rim()};}} = 0.13;

Physical Curve("cylinder") = {rim()};
Physical Surface("water") = {3};
