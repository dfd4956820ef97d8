// A quarter of a thick tube, of radii 1 and 2. `cells` chooses triangles (0), tetrahedra (1), or
// prisms beside hexahedra (2). With 3, a quadrilateral end brings pyramids.
DefineConstant[cells = 0];
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {2, 0, 0};
Point(4) = {0, 2, 0};
Point(5) = {0, 1, 0};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1 : 4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 2;
Transfinite Curve{2} = 4;
Transfinite Curve{4} = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMin = 5;
If (cells >= 2)
  Mesh.RecombinationAlgorithm = 0;
  Recombine Surface{1};
EndIf
If (cells == 0)
  Physical Surface("tube") = {1};
  Physical Curve("inner") = {4};
  Physical Curve("outer") = {2};
Else
  If (cells == 2)
    made[] = Extrude{0, 0, 1}{Surface{1}; Layers{1}; Recombine;};
  Else
    made[] = Extrude{0, 0, 1}{Surface{1};};
  EndIf
  Physical Volume("tube") = {made[1]};
  Physical Surface("inner") = {made[5]};
  Physical Surface("outer") = {made[3]};
EndIf
