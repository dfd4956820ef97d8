// An elastic block on the floor of a channel, in triangles.    gmsh -2 -setnumber size 0.01 channel-2d.geo
SetFactory("OpenCASCADE");
DefineConstant[size = 0.2, structured = 0]; // a structured mesh needs size = 0.25
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;

Rectangle(1) = {0, 0, 0, 3, 1};
Rectangle(2) = {1, 0, 0, 0.25, 0.5};
If (structured)
  Rectangle(3) = {1, 0, 0, 0.25, 1};
  Rectangle(4) = {0, 0, 0, 3, 0.5};
EndIf
BooleanFragments{ Surface{:}; Delete; }{}
If (structured)
  Transfinite Surface{:};
  Recombine Surface{:};
EndIf

e = 1e-6;
block[] = Surface In BoundingBox{1 - e, -e, -e, 1.25 + e, 0.5 + e, e};
fluid[] = Surface{:};
fluid[] -= block[];
Physical Surface("fluid") = fluid[];
Physical Surface("block") = block[];
Physical Curve("inlet") = Curve In BoundingBox{-e, -e, -e, e, 1 + e, e};
Physical Curve("outlet") = Curve In BoundingBox{3 - e, -e, -e, 3 + e, 1 + e, e};
