# A surface that moves along its normal at unit speed, and forms kinks on the way.
mesh: ../meshes/square-8.msh
hamiltonian: -sqrt(1 + px^2 + py^2)
initial: 1 - (cos(2*pi*x) - 1) * (cos(2*pi*y) - 1) / 4
end_time: 0.6
adapt:
  tolerance: 3e-6
output:
  every: 0.1
