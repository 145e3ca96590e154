# The exercises of lesson 6, with their solutions: read no further if you mean to solve them.

set tree {
  make_circuit "
    input clk in
    trunk   = BUF(clk) * 2
    branch  = BUF(trunk2) * $branch_length
    launch  = DFF(in, trunk2)
    g       = BUF(launch)
    capture = DFF(g, branch$branch_length)
  "
  create_clock -name clk -period 10 [get_ports clk]
}

define_exercise hidden_hold \
  -task {Make the timer see the hold failure that this clock tree causes, even if the tree is later changed.} \
  -setup $tree \
  -vary {branch_length 2 3} \
  -solution {set_propagated_clock [get_clocks clk]} \
  -explanation {The edge reaches `capture` 2 ns after `launch`, so the hold slack of 1.8 becomes -0.2.
    A propagated clock reads that from the netlist, so it cannot go out of date.} \
  -hint {Do not tell the timer the delays. Have it measure them.} \
  -mistake {{set_clock_latency 2 [get_pins capture/CK]}
    {That is today's skew, written by hand. It stays in the file when the tree has changed.}} \
  -mistake {{set_clock_uncertainty -hold 2 clk}
    {That gives the right hold slack for the wrong reason. Skew also moves the setup slack.}} \
  -mistake {{set_clock_latency 2 [get_clocks clk]}
    {A latency on the whole clock delays both flip-flops alike, and changes no slack between them.}}

define_exercise margins \
  -task {The clock is propagated. Add 0.3 ns for jitter, and let every delay be up to 10% shorter or longer.} \
  -setup "set branch_length 2
    $tree
    set_propagated_clock clk" \
  -solution {
    set_clock_uncertainty -setup 0.3 [get_clocks clk]
    set_timing_derate -early 0.9
    set_timing_derate -late 1.1
  } \
  -explanation {Jitter is the error between one edge and the next. The hold check uses one edge for both ends, so it has none.} \
  -hint {Which of the two checks involves two different edges?} \
  -mistake {{set_clock_uncertainty 0.3 clk; set_timing_derate -early 0.9; set_timing_derate -late 1.1}
    {Without `-setup`, an uncertainty counts against hold as well. An edge cannot jitter against itself.}} \
  -mistake {{set_clock_uncertainty -setup 0.3 clk; set_timing_derate -late 1.1}
    {Delays can be shorter too, and that is what hurts hold.}}
