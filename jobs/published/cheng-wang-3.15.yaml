# Cheng and Wang, Example 3.15: a propagating surface. The paper prints the 1 outside the root.
mesh: ../../meshes/square-graded.geo
hamiltonian: -sqrt(1 + px^2 + py^2)
initial: 1 - (cos(2*pi*x) - 1)*(cos(2*pi*y) - 1)/4
end_time: 0.9
output: {every: 0.3}
scheme: roe
degree: 2
stabiliser: none
