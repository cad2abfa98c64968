// The unit square with a pinhole of radius 0.002, whose cells are 50 times smaller than the others.
DefineConstant[n = 100];  // cells along a side
radius = 0.002; far = 1 / n; near = far / 50;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Point(5) = {0.5, 0.5, 0};
For i In {0:3}
  Point(6 + i) = {0.5 + radius * Cos(i * Pi / 2), 0.5 + radius * Sin(i * Pi / 2), 0};
EndFor
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};
Physical Curve("sides") = {1:4}; Physical Curve("hole") = {5:8}; Physical Surface("plate") = {1};

// From the hole outwards, the size grows by half the distance.
Field[1] = MathEval;
Field[1].F = Sprintf("min(%g, %g + 0.5 * (sqrt((x - 0.5)^2 + (y - 0.5)^2) - %g))", far, near, radius);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;
