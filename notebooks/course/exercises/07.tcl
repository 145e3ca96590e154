# The exercises of lesson 7, with their solutions: read no further if you mean to solve them.

set chip {
  make_circuit {
    input clk in
    a = BUF(in) * 2
    r = DFF(a2, clk)
    b = BUF(r)
    output out = b
  }
  create_clock -name clk -period 10 [get_ports clk]
}

define_exercise board \
  -task {Describe the board at `in` and `out`, for setup and for hold.} \
  -setup $chip \
  -allow {set_input_delay set_output_delay create_clock set_clock_latency} \
  -solution {
    set_input_delay  -clock clk -max [expr {3 + 1}]   [get_ports in]
    set_input_delay  -clock clk -min [expr {1 + 0.5}] [get_ports in]
    set_output_delay -clock clk -max [expr {1 + 2}]   [get_ports out]
    set_output_delay -clock clk -min [expr {0.5 - 1}] [get_ports out]
  } \
  -explanation {Each `-max` adds up the slowest case and each `-min` the fastest. The receiver's hold time is subtracted.
    Setup and hold slack are 3.5 and 3.3 at the input, and 5 and 1.5 at the output.} \
  -hint {You need four numbers. Each has one of the two trace delays in it.} \
  -hint {One of the four is negative.} \
  -mistake {{
      set_input_delay -clock clk -max 4 in; set_input_delay -clock clk -min 1.5 in
      set_output_delay -clock clk -max 3 out; set_output_delay -clock clk -min 1.5 out
    } {Subtract the hold time. A longer trace helps the receiver's hold, and a longer hold time harms it.}} \
  -mistake {{set_input_delay -clock clk 4 in; set_output_delay -clock clk 3 out}
    {One figure serves as both `-max` and `-min`, so hold is checked against the slowest case.}} \
  -mistake {{set_input_delay -clock clk -max 4 in; set_output_delay -clock clk -max 3 out}
    {With no `-min`, nothing checks hold at the ports.}}

define_exercise late_sender \
  -task {Constrain only `in`, for the same sender and trace, but with a clock that reaches the sender 1 ns after it reaches us.} \
  -setup $chip \
  -solution {
    create_clock -name sender -period 10
    set_clock_latency -source 1 [get_clocks sender]
    set_input_delay -clock sender -max 4   [get_ports in]
    set_input_delay -clock sender -min 1.5 [get_ports in]
  } \
  -explanation {Adding 1 to both input delays has the same effect. The virtual clock keeps each fact on a line of its own.} \
  -hint {A clock with no port is virtual, and can have a latency of its own.} \
  -mistake {{set_clock_latency -source 1 clk; set_input_delay -clock clk -max 4 in; set_input_delay -clock clk -min 1.5 in}
    {The two ends still share one clock, so its latency, if any, cancels.}}
