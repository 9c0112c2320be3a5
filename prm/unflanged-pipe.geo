// The mesh of unflanged-pipe.prm, with x along the axis and y as the radius:  gmsh unflanged-pipe.geo -
SetFactory("OpenCASCADE");
size = 0.0251;
Rectangle(1) = {-0.2, 0, 0, 0.2, 0.05};   Rectangle(2) = {0, 0, 0, 0.15, 0.05};
Rectangle(3) = {-0.2, 0.05, 0, 0.2, 0.15}; Rectangle(4) = {0, 0.05, 0, 0.15, 0.15};
Coherence;
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;
Transfinite Surface{:}; Recombine Surface{:};

// The plugin cuts the mesh along group 1. The cut stays closed at its ends, except at those in group 2.
Physical Curve("pipe", 1) = Curve In BoundingBox{-0.21, 0.049, -1, 0.001, 0.051, 1};
Physical Point("root", 2) = Point In BoundingBox{-0.21, 0.049, -1, -0.19, 0.051, 1};
Physical Curve("inlet", 3) = Curve In BoundingBox{-0.21, -0.001, -1, -0.19, 0.051, 1};
Physical Surface("air", 4) = {1:4};
Mesh 2;
Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 1; Plugin(Crack).OpenBoundaryPhysicalGroup = 2;
Plugin(Crack).Run;
Save "unflanged-pipe.msh";
