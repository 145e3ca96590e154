# The exercises of lesson 3, with their solutions: read no further if you mean to solve them.

set both_edges {
  make_circuit {
    input clk in
    first  = DFF(in, clk)
    a      = BUF(first) * 4
    middle = DFFN(a4, clk)
    b      = BUF(middle) * 2
    last   = DFF(b2, clk)
  }
}

define_exercise duty_cycle \
  -task {Keep the period at 10 ns, and shape the clock so that both paths pass.} \
  -setup $both_edges \
  -allow create_clock \
  -goal met \
  -check {
    foreach clock [all_clocks] {
      if {[get_property $clock period] != 10} {return "The period must stay 10 ns."}
      if {[get_object_name [get_property $clock sources]] ne "clk"} {return "The clock must enter at the port `clk`."}
    }
  } \
  -solution {create_clock -name clk -period 10 -waveform {0 6} [get_ports clk]} \
  -explanation {The first path needs 5.5 ns from the rise to the fall, and the second 3.5 ns from the fall to the next rise.
    So the fall may come from 5.5 to 6.5 ns after the rise. At 6, both paths have the same slack.} \
  -hint {Work out how long each path needs, setup time included.} \
  -mistake {{create_clock -period 10 -waveform {0 5} clk}
    {That is the square wave that failed.}} \
  -mistake {{create_clock -period 10 -waveform {0 7} clk}
    {What the first path gains, the second loses.}}

define_exercise fastest_shape \
  -task {Now choose both the period and the shape, for the fastest clock that works.} \
  -setup $both_edges \
  -allow create_clock \
  -solution {create_clock -name clk -period 9 -waveform {0 5.5} [get_ports clk]} \
  -explanation {Give each half exactly what it needs: 5.5 ns high and 3.5 ns low.} \
  -hint {At the fastest clock neither path has anything to spare.} \
  -mistake {{create_clock -period 11 clk}
    {That is the fastest square wave. Its low half is longer than it need be.}}
