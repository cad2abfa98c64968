// The square [-2, 2]^2, periodic in x and y, with triangles of size 1.
SetFactory("OpenCASCADE");
Rectangle(1) = {-2, -2, 0, 4, 4};
MeshSize{PointsOf{Surface{1};}} = 1;
Periodic Curve{2} = {4} Translate{4, 0, 0};
Periodic Curve{3} = {1} Translate{0, 4, 0};
