// The cross-section of the motor's case, 100 mm wide.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 50};
Mesh.MeshSizeMax = 1.5;
