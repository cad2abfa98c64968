// The unit disk. Cells have size 1/n at the rim and a third of that at the origin:
// gmsh -2 -setnumber n 32 disk.geo
DefineConstant[ n = 12 ];

Point(1) = {0, 0, 0, 1 / (3 * n)};
Point(2) = {1, 0, 0, 1 / n};
Point(3) = {0, 1, 0, 1 / n};
Point(4) = {-1, 0, 0, 1 / n};
Point(5) = {0, -1, 0, 1 / n};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Circle(3) = {4, 1, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Point{1} In Surface{1};

Physical Curve("rim", 1) = {1, 2, 3, 4};
Physical Surface("domain", 1) = {1};
