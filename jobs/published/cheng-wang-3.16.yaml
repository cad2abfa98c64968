# Cheng and Wang, Example 3.16: a propagating surface on the unit disk.
# The paper prints the 1 outside the root, and -sin, with which its kink does not form.
mesh: ../../meshes/disk.geo
hamiltonian: -sqrt(1 + px^2 + py^2)
initial: sin(pi*(x^2 + y^2)/2)
end_time: 1.2
output: {every: 0.4}
scheme: roe
degree: 2
stabiliser: none
