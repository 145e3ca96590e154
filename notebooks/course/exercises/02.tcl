# The exercises of lesson 2, with their solutions: read no further if you mean to solve them.

set banks {
  make_circuit {
    module bank (input clk, input [3:0] d, output [3:0] q);
      DFF r0 (.D(d[0]), .CK(clk), .Q(q[0]));
      DFF r1 (.D(d[1]), .CK(clk), .Q(q[1]));
      DFF r2 (.D(d[2]), .CK(clk), .Q(q[2]));
      DFF r3 (.D(d[3]), .CK(clk), .Q(q[3]));
    endmodule

    module top (input clk, input [3:0] data, input data_valid, output [3:0] result, output ready);
      wire [3:0] middle;
      bank front (.clk(clk), .d(data), .q(middle));
      bank back (.clk(clk), .d(middle), .q(result));
      DFF flag (.D(data_valid), .CK(clk), .Q(ready));
    endmodule
  }
  create_clock -name clk -period 10 [get_ports clk]
}

define_exercise bus \
  -task {Give the four bits of the bus `data`, and no other input, an input delay of 2 ns after `clk`.} \
  -setup $banks \
  -allow set_input_delay \
  -solution {set_input_delay -clock clk 2 [get_ports {data[*]}]} \
  -explanation {The brackets are part of each bit's name, so they keep `data_valid` out.
    The braces stop Tcl from reading them as a command.} \
  -hint {What do the four names have in common that `data_valid` lacks?} \
  -mistake {{set_input_delay -clock clk 2 [get_ports data*]}
    {Your pattern also catches `data_valid`. A wildcard matches whatever it can, not what you had in mind.}} \
  -mistake {{set_input_delay -clock clk 2 [get_ports {data[0]}]}
    {That is one bit of the four.}}

define_exercise one_bank \
  -task {Limit the paths that end in the bank `back`, and no others, to 3 ns.} \
  -setup "$banks
    set_input_delay -clock clk 2 {data data_valid}" \
  -solution {set_max_delay 3 -to [get_pins back/*/D]} \
  -explanation {A pin's name is its cell's full name, a slash, and the pin's own: `back/r0/D`.} \
  -hint {Try your query in a cell of its own first, and read the names that it gives.} \
  -mistake {{set_max_delay 3 -to [get_pins */*/D]}
    {That names the flip-flops of both banks, which have the same names inside.}}
