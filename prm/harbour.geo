// The mesh of harbour.prm:  gmsh -2 harbour.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-400, 0, 0, 800, 500};    // the sea
Rectangle(2) = {-50, -40, 0, 100, 40};    // the entrance
Rectangle(3) = {-120, -280, 0, 360, 240}; // the basin
BooleanUnion(4) = {Surface{1}; Delete;}{Surface{2, 3}; Delete;};
Mesh.MeshSizeMax = 70;
Mesh.RecombineAll = 1;

sea() = Curve In BoundingBox{-401, 499, -1, 401, 501, 1};
Physical Curve("sea") = {sea()};
Physical Surface("water") = {4};
