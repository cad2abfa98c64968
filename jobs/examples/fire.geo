// 4 km by 3 km of land. The lake is a hole in the mesh.
SetFactory("OpenCASCADE");
Rectangle(1) = {500000, 4000000, 0, 4000, 3000};
Disk(2) = {502000, 4001500, 0, 550, 280};
Rotate {{0, 0, 1}, {502000, 4001500, 0}, 1.2} { Surface{2}; }
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Mesh.MeshSizeMax = 50;
