// An elastic block on the floor of a duct, in tetrahedra.    gmsh -3 -setnumber size 0.1 channel-3d.geo
SetFactory("OpenCASCADE");
DefineConstant[size = 0.2, structured = 0]; // a structured mesh needs size = 0.25
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;

Box(1) = {0, 0, 0, 3, 1, 1};
Box(2) = {1, 0, 0.25, 0.25, 0.5, 0.5};
If (structured)
  Box(3) = {1, 0, 0, 0.25, 1, 1};
  Box(4) = {0, 0, 0, 3, 0.5, 1};
  Box(5) = {0, 0, 0.25, 3, 1, 0.5};
EndIf
BooleanFragments{ Volume{:}; Delete; }{}
If (structured)
  Transfinite Surface{:};
  Recombine Surface{:};
  Transfinite Volume{:};
EndIf

e = 1e-6;
block[] = Volume In BoundingBox{1 - e, -e, 0.25 - e, 1.25 + e, 0.5 + e, 0.75 + e};
fluid[] = Volume{:};
fluid[] -= block[];
Physical Volume("fluid") = fluid[];
Physical Volume("block") = block[];
Physical Surface("inlet") = Surface In BoundingBox{-e, -e, -e, e, 1 + e, 1 + e};
Physical Surface("outlet") = Surface In BoundingBox{3 - e, -e, -e, 3 + e, 1 + e, 1 + e};
