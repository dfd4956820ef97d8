// Turek and Hron's channel as a user would draw it, for Gmsh's default triangles.

SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2.5, 0.41};
Rectangle(2) = {0.2, 0.19, 0, 0.4, 0.02};
Disk(3) = {0.2, 0.2, 0, 0.05};
BooleanDifference(4) = { Surface{2}; Delete; }{ Surface{3}; };
BooleanDifference(5) = { Surface{1}; Delete; }{ Surface{3, 4}; };
Recursive Delete { Surface{3}; }
BooleanFragments{ Surface{4, 5}; Delete; }{}

e = 1e-4;
circle[] = Curve In BoundingBox{0.15 - e, 0.15 - e, -e, 0.25 + e, 0.25 + e, e};
root[] = Curve In BoundingBox{0.24, 0.19 - e, -e, 0.25 + e, 0.21 + e, e};
circle[] -= root[];
Physical Surface("fluid") = 5;
Physical Surface("flag") = 4;
Physical Curve("inlet") = Curve In BoundingBox{-e, -1, -e, e, 1, e};
Physical Curve("outlet") = Curve In BoundingBox{2.5 - e, -1, -e, 3, 1, e};
Physical Curve("walls") = {Curve In BoundingBox{-1, -e, -e, 3, e, e},
                           Curve In BoundingBox{-1, 0.41 - e, -e, 3, 1, e}};
Physical Curve("cylinder") = circle[];
Physical Curve("root") = root[];

MeshSize{ PointsOf{ Surface{5}; } } = 0.1;
MeshSize{ PointsOf{ Surface{4}; } } = 0.02;
