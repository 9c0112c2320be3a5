// The mesh of barrier.prm:  gmsh barrier.geo -
SetFactory("OpenCASCADE");
size = 0.301;
Rectangle(1) = {-7.5, 0, 0, 7.5, 3}; Rectangle(2) = {0, 0, 0, 16.5, 3};
Rectangle(3) = {-7.5, 3, 0, 7.5, 3}; Rectangle(4) = {0, 3, 0, 16.5, 3};
Coherence;
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;
Transfinite Surface{:}; Recombine Surface{:};

// The plugin cuts the mesh along group 1. The cut stays closed at its ends, except at those in group 2.
Physical Curve("barrier", 1) = Curve In BoundingBox{-0.1, -0.1, -1, 0.1, 3.1, 1};
Physical Point("foot", 2) = Point In BoundingBox{-0.1, -0.1, -1, 0.1, 0.1, 1};
Physical Surface("air", 3) = {1:4};
Mesh 2;
Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 1; Plugin(Crack).OpenBoundaryPhysicalGroup = 2;
Plugin(Crack).Run;
Save "barrier.msh";
