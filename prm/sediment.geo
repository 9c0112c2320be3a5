// The mesh of sediment.prm:  gmsh -2 sediment.geo
size = 24;
Point(1) = {-200, 0, 0, size};
Point(2) = {200, 0, 0, size};
Point(3) = {-200, -50, 0, size};
Point(4) = {-40, -50, 0, size};
Point(5) = {100, -80, 0, size};
Point(6) = {200, -80, 0, size};
Point(7) = {-200, -150, 0, size};
Point(8) = {200, -150, 0, size};

Line(1) = {1, 2};
Line(2) = {1, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 2};
Line(7) = {3, 7};
Line(8) = {7, 8};
Line(9) = {8, 6};
Curve Loop(1) = {2, 3, 4, 5, 6, -1};
Curve Loop(2) = {7, 8, 9, -5, -4, -3};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Curve("surface") = {1};
Physical Surface("water") = {1};
Physical Surface("sediment") = {2};
