// The unit square, periodic in x and y. Cells have size 1/n at the sides and a third of that near
// the centre: gmsh -2 -setnumber n 48 square-graded.geo
DefineConstant[ n = 26 ];

Point(1) = {0, 0, 0, 1 / n};
Point(2) = {1, 0, 0, 1 / n};
Point(3) = {1, 1, 0, 1 / n};
Point(4) = {0, 1, 0, 1 / n};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};

Periodic Curve{2} = {4} Translate{1, 0, 0};
Periodic Curve{3} = {1} Translate{0, 1, 0};

Physical Curve("left", 1) = {4};
Physical Curve("right", 2) = {2};
Physical Curve("bottom", 3) = {1};
Physical Curve("top", 4) = {3};
Physical Surface("domain", 1) = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("min(1, max(1/3, 2.5 * sqrt((x - 0.5)^2 + (y - 0.5)^2))) / %g", n);
Background Field = 1;
