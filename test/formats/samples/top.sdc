set period 2.0
create_clock -name clk -period $period [get_ports clk]
# The bus is unbraced.
foreach port {in[0] in[1]} {
  set_input_delay -clock clk [expr {$period / 10}] [get_ports $port]
}
set_output_delay -clock [get_clocks "clk"] 0.25 \
  [all_outputs]
set_clock_uncertainty -setup 0.05 clk
set_multicycle_path 2 -from [get_ports in[0]] -to [get_pins r1/D]
