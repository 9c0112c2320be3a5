// The mesh of harbour-sea.prm:  gmsh -2 harbour-sea.geo
SetFactory("OpenCASCADE");
size = 20.1;
Rectangle(1) = {-300, 0, 0, 260, 200}; Rectangle(2) = {-40, 0, 0, 80, 200}; // the sea
Rectangle(3) = {40, 0, 0, 260, 200};
Rectangle(4) = {-40, -40, 0, 80, 40};                                       // the entrance
Rectangle(5) = {-120, -280, 0, 80, 240}; Rectangle(6) = {-40, -280, 0, 80, 240}; // the basin
Rectangle(7) = {40, -280, 0, 240, 240};
Coherence;
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;
Transfinite Surface{:}; Recombine Surface{:};

sea() = Curve In BoundingBox{-301, 199, -1, 301, 201, 1};
sea() += Curve In BoundingBox{-301, -1, -1, -299, 201, 1};
sea() += Curve In BoundingBox{299, -1, -1, 301, 201, 1};
Physical Curve("sea") = {sea()};
Physical Curve("coast") = {Curve In BoundingBox{-301, -1, -1, -39, 1, 1}, Curve In BoundingBox{39, -1, -1, 301, 1, 1}};
Physical Surface("water") = {1:7};
