#!/bin/sh
# Saves the scripts in each form that the tests read. Run it in this folder.
set -e
save() {
  name=$1
  shift
  gmsh plate.geo -2 -v 2 "$@" -o "$name.msh"
}
save plate-22 -format msh22
save plate-22-binary -format msh22 -bin
save plate-22-parametric -format msh22 -save_parametric
save plate-22-parametric-binary -format msh22 -save_parametric -bin
save plate-22-partitioned -format msh22 -part 3
save plate-40 -format msh40
save plate-41 -format msh41
save plate-41-binary -format msh41 -bin
save plate-41-parametric -format msh41 -save_parametric
save plate-41-partitioned -format msh41 -part 3 -part_ghosts
save plate-41-partitioned-binary -format msh41 -part 3 -bin
save curved-quads -format msh41 -order 3 -setnumber quads 1
save piece-22 -format msh22 -part 2 -part_split
save piece-41 -format msh41 -part 2 -part_split -part_ghosts
gmsh sector.geo -2 -v 2 -format msh41
