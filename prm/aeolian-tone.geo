// The meshes of aeolian-tone.prm and of aeolian-tone-compressible.prm:
//     gmsh -2 -order 2 aeolian-tone.geo
//     gmsh -2 -order 2 aeolian-tone.geo -setnumber is_explicit 1 -o aeolian-tone-compressible.msh
// A ring of cells joins the cylinder to the middle one of three by three graded blocks.
DefineConstant[is_explicit = 0];
radius = 0.5;
near = 1.5;
far = 15;

cuts[] = {-far, -near, near, far};
For i In {0:3}
  For j In {0:3}
    Point(1 + i + 4*j) = {cuts[i], cuts[j], 0};
  EndFor
EndFor

// Cells and their growth in each row of blocks. The wake stays fine up to the layer.
x_cells[] = {5, 4, 11};  x_growth[] = {1/1.55, 1, 1.08};
y_cells[] = {6, 4, 6};   y_growth[] = {1/1.4, 1, 1.4};
If (is_explicit)
  x_cells[0] = 4;  x_growth[0] = 1/1.8;
  y_cells[] = {4, 4, 4};  y_growth[] = {1/1.8, 1, 1.8};
EndIf
For i In {0:2}
  For j In {0:3}
    Line(100 + i + 4*j) = {1 + i + 4*j, 2 + i + 4*j};
    Transfinite Curve{100 + i + 4*j} = x_cells[i] + 1 Using Progression x_growth[i];
    Line(200 + j + 4*i) = {1 + j + 4*i, 5 + j + 4*i};
    Transfinite Curve{200 + j + 4*i} = y_cells[i] + 1 Using Progression y_growth[i];
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    If (i != 1 || j != 1)
      k = i + 4*j;
      Curve Loop(1 + k) = {100 + k, 201 + k, -(104 + k), -(200 + k)};
      Plane Surface(1 + k) = {1 + k};
    EndIf
  EndFor
EndFor

Point(20) = {0, 0, 0};
corners[] = {6, 7, 11, 10};
sides[] = {105, 206, -109, -205};
For k In {0:3}
  angle = (2*k - 3) * Pi/4;
  Point(21 + k) = {radius * Cos(angle), radius * Sin(angle), 0};
  Line(300 + k) = {21 + k, corners[k]};
EndFor
For k In {0:3}
  Circle(400 + k) = {21 + k, 20, 21 + (k + 1) % 4};
  Curve Loop(20 + k) = {300 + k, sides[k], -(300 + (k + 1) % 4), -(400 + k)};
  Plane Surface(20 + k) = {20 + k};
EndFor
// The thinnest cell sets an explicit time step.
Transfinite Curve{300:303} = is_explicit ? 4 : 5 Using Progression is_explicit ? 1.62 : 1.8;
Transfinite Curve{400:403} = 5;

Transfinite Surface{:};
Recombine Surface{:};
Physical Curve("cylinder") = {400:403};
Physical Surface("air") = Surface{:};
