// A 2 x 1 plate of two squares, periodic in x, with a tagged line between them. The right square
// runs clockwise, and each square lies in two groups.
DefineConstant[ quads = 0 ];
size = 0.6;
Point(1) = {0, 0, 0, size}; Point(2) = {1, 0, 0, size}; Point(3) = {2, 0, 0, size};
Point(4) = {0, 1, 0, size}; Point(5) = {1, 1, 0, size}; Point(6) = {2, 1, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {6, 4, -7, -2}; Plane Surface(2) = {2};
Periodic Curve{7} = {5} Translate{2, 0, 0};
If (quads)
  Transfinite Curve{1:7} = 3; Transfinite Surface{1}; Recombine Surface{1};
EndIf

Physical Curve("left", 1) = {5};
Physical Curve("right", 2) = {7};
Physical Curve("côté bas", 3) = {1, -2};
Physical Curve("seam", 4) = {6};
Physical Curve(5) = {1, 2, 3, 4};
Physical Surface("rock", 1) = {1};
Physical Surface("soil", 2) = {2};
Physical Surface("all", 3) = {1, 2};
