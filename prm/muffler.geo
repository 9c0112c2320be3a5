// The mesh of muffler.prm, with x along the axis and y as the radius:  gmsh -2 muffler.geo
SetFactory("OpenCASCADE");
size = 0.0126;
Rectangle(1) = {-0.05, 0, 0, 0.05, 0.025}; // the inlet pipe
Rectangle(2) = {0, 0, 0, 0.4, 0.025};      // the core of the chamber
Rectangle(3) = {0, 0.025, 0, 0.4, 0.075};  // the rest of it
Rectangle(4) = {0.4, 0, 0, 0.05, 0.025};   // the outlet pipe
Coherence;
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;
Transfinite Surface{:}; Recombine Surface{:};

Physical Surface("air") = {1:4};
