# The exercises of lesson 1, with their solutions: read no further if you mean to solve them.

define_exercise fastest_clock \
  -task {Give `clk` the shortest period at which the circuit still works.} \
  -setup {
    make_circuit {
      input clk in
      launch  = DFF(in, clk)
      g       = BUF(launch) * 6
      capture = DFF(g6, clk)
    }
  } \
  -allow create_clock \
  -solution {create_clock -name clk -period 7.5 [get_ports clk]} \
  -explanation {The period must hold the clock-to-Q time, six gates and the setup time: 1 + 6 + 0.5.
    Setup slack is then zero. Hold slack is 6.8 at any period.} \
  -hint {At the shortest period the setup slack is exactly zero.} \
  -hint {Three things must fit between two edges. The gates are only one of them.} \
  -mistake {{create_clock -period 6 clk}
    {That is the gates alone. Both flip-flops need time as well.}} \
  -mistake {{create_clock -period 6.5 clk}
    {The data does not leave `launch` at the edge, but a clock-to-Q time after it.}} \
  -mistake {{create_clock -period 7 clk}
    {The data arrives just as the edge does, and `capture` needs it a setup time sooner.}} \
  -mistake {{create_clock -period 7.7 clk}
    {The hold time is no part of the period: it is checked at the launching edge.}}

define_exercise slowest_path \
  -task {Find the shortest period of this pipeline.} \
  -setup {
    make_circuit {
      input clk in
      r1   = DFF(in, clk)
      a    = BUF(r1) * 2
      r2   = DFF(a2, clk)
      b    = INV(r2) * 3
      both = AND(b3, r2)
      r3   = DFF(both, clk)
    }
  } \
  -allow create_clock \
  -solution {create_clock -name clk -period 5.5 [get_ports clk]} \
  -explanation {Each stage has a whole period to itself, so only the longest path counts:
    from `r2` through four gates to `r3`, 1 + 4 + 0.5.} \
  -hint {A path stops at the first flip-flop that it meets. There are three paths between flip-flops here.} \
  -mistake {{create_clock -period 9 clk}
    {You have added the two stages. They work at the same time, each on its own data.}} \
  -mistake {{create_clock -period 4.5 clk}
    {Count the gates before `r3` again: the AND is one too.}}
