# The output echo has no delay here, so that check_constraints has something to find.
create_clock -name clk -period 5 [get_ports clk]
set_propagated_clock [get_clocks clk]

set_input_delay -clock clk -max 3 [get_ports {a b}]
set_input_delay -clock clk -min 2.5 [get_ports {a b}]
set_input_transition 0.1 [all_inputs]

set_output_delay -clock clk -max 1 [get_ports {sum carry}]
set_output_delay -clock clk -min 0 [get_ports {sum carry}]
set_load 0.1 [all_outputs]
