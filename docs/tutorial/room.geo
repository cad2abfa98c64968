// A room of 3 by 2 with a round pillar. The pillar is a hole in the mesh.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 3, 2};
Disk(2) = {1.5, 1, 0, 0.4};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Mesh.MeshSizeMax = 0.08;
