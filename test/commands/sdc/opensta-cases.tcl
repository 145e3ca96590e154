# One case to a line, each on the constrained playground of the conformance suite.

# Checks
propagate; derate; set_data_check -from nb/A1 -to nb/A2 0.05
set_data_check -rise_from nb/A1 -fall_to nb/A2 -setup 0.05
set_data_check -from ba/A1 -to ba/A2 -setup 0.05; set_data_check -from ba/A1 -to ba/A2 -hold 0.02
set_data_check -from ba/A1 -to ba/A2 -clock B 0.05
propagate; set_clock_gating_check -setup 0.07 -hold 0.03 [get_cells andg]
set_clock_gating_check -rise -setup 0.17 -hold 0.13
set_clock_gating_check -low -setup 0.1 [get_cells andg]
set_disable_inferred_clock_gating [get_cells andg]
propagate; derate; set_clock_uncertainty 0.04 A;  set_clock_gating_check -setup 0.07 -hold 0.03; set_timing_derate -late -cell_check 1.5
set_multicycle_path 2 -to {andg/A2 org/A2 icg/E}; set_multicycle_path 1 -hold -to {andg/A2 org/A2 icg/E}
set_max_delay 0.3 -to {andg/A2 org/A2 icg/E}; set_min_delay 0.1 -to {andg/A2 org/A2 icg/E}
propagate; derate; set sta_preset_clear_arcs_enabled 1
set_max_delay 0.4 -to {a2/RN carry/SN}; set_min_delay 0.2 -to a2/RN
create_clock -name A -period 0.6 clka; set_multicycle_path 2 -from l0 -to l1
create_generated_clock -name L -source clka -divide_by 1 -invert l1/G
set_min_delay 0.3 -to l1/D

# Clocks
set_clock_latency -rise 0.1 A; set_clock_latency -fall 0.2 A
propagate; set_clock_latency -source -min 0.1 A; set_clock_latency -source -max 0.2 A
set_clock_latency 0.1 -clock B [get_pins cmux/Z]
propagate; set_clock_latency 0.3 [get_pins sum/CK]
set_clock_latency 0.3 [get_pins u/ck]
create_clock -name V -period 1; set_input_delay 0.1 -clock V din*; set_output_delay 0.1 -clock V dout*; set_clock_latency 0.1 V; set_clock_latency -source -late 0.05 V; set_clock_uncertainty 0.02 V; propagate
set_propagated_clock [get_pins ca3/Z]
set_clock_latency 0.1 A; set_clock_uncertainty 0.05 A; set_clock_transition 0.1 A; create_clock -name A -period 1.2 clka
set_clock_uncertainty 0.1 [get_pins ca3/Z]; set_clock_uncertainty 0.03 A
set_clock_uncertainty 0.1 -from A -to A -hold; set_clock_uncertainty 0.2 -fall_from A -rise_to A; set_clock_uncertainty 0.07 -from B -to A -rise
set_clock_transition -min 0.02 A; set_clock_transition -max 0.2 A
propagate; derate; set_sense -type clock -negative cxor/Z
set_clock_groups -logically_exclusive -group A -group B -group H
create_clock -name A -period 1 {clka clkb}; propagate; derate
set_output_delay 0.1 -clock A clkout; set_clock_latency 0.1 H; set_clock_transition 0.1 H
set_clock_latency 0.1 A; set_clock_latency 0.2 B; set_clock_transition 0.1 B; set_clock_uncertainty 0.04 -from A -to B -hold
set_propagated_clock {A H}; set_clock_transition 0.1 B; set_clock_latency 0.1 B
propagate; derate; set sta_crpr_mode same_transition
propagate; derate; set_clock_latency -source -early 0.1 A; set_clock_latency -source -late 0.2 A

# Generated clocks
create_clock -name A -period 1 -waveform {0.2 0.5} clka; create_generated_clock -name H -source clka -divide_by 3 div2/Q
create_generated_clock -name N -source clka -divide_by 1 -invert cai/ZN; propagate
create_generated_clock -name N -source clka -combinational cxor/Z; propagate; derate
create_generated_clock -name H -source clka -edges {1 2 5} div2/Q; propagate
create_generated_clock -name N -source clka -divide_by 1 icg/GCK; propagate; derate
create_generated_clock -name N -source clka -master_clock A -add -divide_by 4 div2/Q; propagate; derate
create_generated_clock -name O -source div2/Q -divide_by 1 -invert clkout; set_output_delay 0.1 -clock O {dout[2] dout[0]}; propagate; derate
create_generated_clock -name Q -source div2/Q -divide_by 2 -invert div4/Q; propagate; derate
create_generated_clock -name H -source clka -edges {1 3 5} -edge_shift {0.1 0.2 0.1} div2/Q; propagate
create_generated_clock -name MA -source cmux/A -master_clock A -divide_by 1 -add cmux/Z; create_generated_clock -name MB -source cmux/B -master_clock B -divide_by 1 -add cmux/Z; set_clock_groups -logically_exclusive -group MA -group MB; propagate; derate

# Constants
set_case_analysis rise add0/S
set_case_analysis 1 mode; propagate
set_case_analysis 1 blocked/A2
set_case_analysis 1 {u/d[0]}
set_case_analysis 0 {a1/Q a2/Q}; set sta_cond_default_arcs_enabled 0
set_disable_timing [get_cells sum]
set_disable_timing -from CK -to D [get_cells sum]
set_disable_timing [get_pins {u/d[0]}]
set_case_analysis 0 en_r/Q; set_load 20 {tri_out pad}
set_case_analysis 0 icg/E

# Ports
set_input_delay 0.5 -clock A add0/S
set_input_delay 0.5 -clock A a0/Q
set_input_delay 0.5 -clock A {u/d[0]}
set_input_delay 0.2 -clock A clkb; propagate
set_output_delay 0.3 -clock A add1/S
set_clock_latency -source 0.1 A; set_clock_latency 0.2 A; set_output_delay 0.1 -clock A -source_latency_included {dout[0]}; set_output_delay 0.1 -clock A -network_latency_included {dout[4]}
propagate; set_input_delay 0.1 -clock A -reference_pin cai/ZN {din[2]}; set_output_delay 0.2 -clock A -reference_pin cai/ZN {dout[0]}
set_output_delay -clock A -clock_fall -add_delay -min -0.1 dout*; set_input_delay -clock A -clock_fall -add_delay -rise 0.2 {en rst_n}
set_drive -rise 0.01 din*; set_drive -fall -max 0.02 din*
set_driving_cell -lib_cell NAND2_X1 -from_pin A2 -pin ZN din*
set_driving_cell -lib_cell DFF_X1 -pin Q din*
set_drive 0.01 din*; set_input_transition 0.2 din*
set_load 10 [get_nets {dout[0]}]; set_load -wire_load 5 [get_ports {dout[0]}]
set_load 10 [get_nets {u/m[0]}]; set_load 10 [get_nets {u/d[0]}]

# Exceptions
set_false_path -fall_from [get_pins a0/CK]; set_false_path -fall_from [get_ports {din[0]}]
set_false_path -through [get_cells u/s0]
set_false_path -through sum/CK
set_false_path -to [get_pins {u/d[0]}]
set_false_path -from [list [get_clocks B] [get_pins a0/CK]] -to [list [get_clocks A] [get_pins b1/D]]
set_false_path -through slow/Z -through [get_nets long]
set_false_path -to sum/D; set_multicycle_path 2 -reset_path -to sum/D
set_multicycle_path 3 -from A -to B; set_max_delay 0.3 -from B -to A; unset_path_exceptions -from A -to B; unset_path_exceptions -from B
set_max_delay 0.1 -from add1/A -to slow/Z
set_max_delay 0.3 -from A -to B; set_min_delay 0.1 -from A -to B; set_clock_uncertainty 0.05 B; set_clock_latency 0.1 B; set_clock_latency -source 0.03 A
set_clock_latency 0.1 A; set_clock_uncertainty 0.05 A; set_max_delay 0.5 -to dout*
set_max_delay 0.5 -from mode -to sum/D; propagate
propagate; derate; set_max_delay 0.5 -ignore_clock_latency -from A -to B; set_min_delay 0.1 -ignore_clock_latency -from A -to B
set_max_delay 0.3 -through slow/Z -to sum/D; set_max_delay 0.5 -through m0/Z -to sum/D
set_min_delay 0.3 -to sum/D; set_multicycle_path 3 -to sum/D
set_multicycle_path 3 -setup -from A; set_multicycle_path 1 -hold -to sum/D
set_multicycle_path 0 -from A -to B; set_multicycle_path -1 -hold -from A -to B
create_clock -name B -period 0.7 -waveform {0.1 0.3} clkb; set_multicycle_path 2 -start -from A -to B; set_multicycle_path 2 -from B -to A

# Derates and edits
propagate; set_timing_derate -late 1.2; set_timing_derate -late 1.5 [get_lib_cells */FA_X1]; set_timing_derate -late 1.1 [get_cells add0]; set_timing_derate -early 0.8 -data [get_cells add0]
propagate; set_timing_derate -early -cell_check 1.5; set_timing_derate -late -cell_check 0.5
propagate; set_timing_derate -late -clock 1.5 [get_cells {ca1 sum}]
set_assigned_check -setup -from sum/CK -to sum/D 0.25; set_assigned_check -hold -from sum/CK -to sum/D 0.15
set_assigned_transition 0.2 d0/A
make_instance nf DFF_X1; make_net nq; connect_pin cal nf/CK; connect_pin long nf/D; connect_pin nq nf/Q; disconnect_pin long m0/B; connect_pin nq m0/B; propagate; derate
disconnect_pin lo blocked/A2; connect_pin hi blocked/A2
set_load 20 [get_nets long]; make_net n2; make_instance bb BUF_X1; disconnect_pin long m0/B; connect_pin long bb/A; connect_pin n2 bb/Z; connect_pin n2 m0/B
