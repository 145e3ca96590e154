# Makes the synthesis netlist from the RTL, with Yosys. In this folder: edgewise run build.tcl
open_project plasma.gprj
run syn
file mkdir impl/gwsynthesis
write_verilog impl/gwsynthesis/plasma.vg
