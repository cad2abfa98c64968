mesh: {box: [0, 2*pi], cells: [80], periodic: [x], perturb: 0.1, seed: 3}
hamiltonian: 1 - pxx^2
steady: true
moment: 10
checkpoint: false
mesh.cells=[16]define.a=max(1, 2)moment=null