#!/bin/bash
# Writes sector.geo and tube.geo with each kind of element and in each format.
set -eu
cd "$(dirname "$0")"

mesh() {
  element=$1 file=$2
  shift 2
  case $element in quad*) dim=2 ;; *) dim=3 ;; esac
  case $element in quad4 | hex8) order=1 ;; *) order=2 ;; esac
  case $element in quad8 | hex20) incomplete=1 ;; *) incomplete=0 ;; esac
  gmsh -v 2 "-$dim" -order "$order" -setnumber dim "$dim" sector.geo -o "$element-$file" \
    -string "Mesh.SecondOrderIncomplete = $incomplete; Mesh.SaveGroupsOfNodes = 1;" "$@"
}

mesh quad4 v22.msh -format msh22
mesh quad4 v41-parametric.msh -format msh41 -save_parametric
mesh quad8 v41-binary.msh -format msh41 -bin
mesh quad9 v22-binary.msh -format msh22 -bin
mesh hex8 v41-all.msh -format msh41 -save_all
mesh hex20 v22.msh -format msh22
mesh hex27 v41-binary.msh -format msh41 -bin
for element in quad8 hex8 hex20 hex27; do
  mesh $element abaqus.inp
done

# tube FILE CELLS ORDER [OPTION]...
tube() {
  gmsh -v 1 -3 tube.geo -o "$1" -setnumber cells "$2" -order "$3" "${@:4}"
}
tube triangle3-v22.msh 0 1 -format msh22
tube triangle6-abaqus.inp 0 2
tube tet4-v41.msh 1 1
tube tet10-v41-binary.msh 1 2 -bin
tube tet10-abaqus.inp 1 2
tube prism6-v22.msh 2 1 -format msh22
tube prism18-v22.msh 2 2 -format msh22
tube prism15-v22.msh 2 2 -format msh22 -setnumber Mesh.SecondOrderIncomplete 1
tube prism15-abaqus.inp 2 2 -setnumber Mesh.SecondOrderIncomplete 1
tube pyramids-v22.msh 3 1 -format msh22

./convert.py
gmsh -v 1 tet4-v41.msh -save -format su2 -o converted/tet4.su2
gmsh -v 1 triangle3-v22.msh -save -format su2 -o converted/triangle3.su2
gmsh -v 1 prism6-v22.msh -save -format msh1 -o converted/prism6-v1.msh
