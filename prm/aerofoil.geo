// The mesh of aerofoil.prm:  gmsh -2 -order 2 aerofoil.geo
SetFactory("OpenCASCADE");
radius = 1.5;
wake = 2.5;

// One spline runs from the trailing edge round the nose and back.
n = 30;
For i In {0 : 2 * n - 1}
  x = (1 + Cos(Pi * i / n)) / 2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(1 + i) = {x, (i < n ? y : -y), 0, 0.16};
EndFor
MeshSize{n + 1} = 0.035;
Spline(1) = {1 : n + 1};
Spline(2) = {n + 1 : 2 * n, 1};

Point(101) = {0, 0, 0};
Point(102) = {0, radius, 0, 0.45};
Point(103) = {-radius, 0, 0, 0.45};
Point(104) = {0, -radius, 0, 0.45};
Point(105) = {wake, -radius, 0, 0.45};
Point(106) = {wake, radius, 0, 0.45};
Circle(3) = {102, 101, 103};
Circle(4) = {103, 101, 104};
Line(5) = {104, 105};
Line(6) = {105, 106};
Line(7) = {106, 102};
Curve Loop(1) = {3 : 7};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};

Physical Curve("aerofoil") = {1, 2};
Physical Surface("air") = {1};
