// Half of Richter's channel as a user would draw it, for Gmsh's default tetrahedra.

SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1.5, 0.4, 0.4};
Box(2) = {0.4, 0, 0, 0.1, 0.2, 0.2};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; };
BooleanFragments{ Volume{2, 3}; Delete; }{}

e = 1e-4;
base[] = Surface In BoundingBox{0.4 - e, -e, -e, 0.5 + e, e, 0.2 + e};
floor[] = Surface In BoundingBox{-1, -e, -1, 2, e, 1};
floor[] -= base[];
Physical Volume("fluid") = 3;
Physical Volume("block") = 2;
Physical Surface("inlet") = Surface In BoundingBox{-e, -1, -1, e, 1, 1};
Physical Surface("outlet") = Surface In BoundingBox{1.5 - e, -1, -1, 2, 1, 1};
Physical Surface("walls") = {floor[], Surface In BoundingBox{-1, 0.4 - e, -1, 2, 1, 1},
                             Surface In BoundingBox{-1, -1, 0.4 - e, 2, 1, 1}};
Physical Surface("symmetry") = Surface In BoundingBox{-1, -1, -e, 2, 1, e};
Physical Surface("base") = base[];

MeshSize{ PointsOf{ Volume{3}; } } = 0.3;
MeshSize{ PointsOf{ Volume{2}; } } = 0.1;
