# The exercises of lesson 4, with their solutions: read no further if you mean to solve them.

define_exercise falling_divider \
  -task {Declare, on its output, the clock that `toggle` really makes. It must stay true if the period of `clk` changes.} \
  -setup {
    make_circuit {
      input clk in
      toggle  = DFFN(flip, clk)
      flip    = INV(toggle)
      send    = DFF(in, clk)
      a       = BUF(send) * 6
      receive = DFF(a6, toggle)
      b       = BUF(receive) * 2
      last    = DFF(b2, toggle)
    }
    create_clock -name clk -period $period [get_ports clk]
  } \
  -vary {period 10 8} \
  -waveforms \
  -solution {create_generated_clock -name half -source [get_ports clk] -edges {2 4 6} [get_pins toggle/Q]} \
  -solution {create_generated_clock -name half -source [get_ports clk] -edges {4 6 8} [get_pins toggle/Q]} \
  -explanation {The flip-flop changes on each falling edge of `clk`, and those have the even numbers.
    Whether it first rises or first falls depends on how it wakes up, so both are right.} \
  -hint {`-edges` takes three numbers: the master's edges at which the new clock rises, falls, and rises again.} \
  -mistake {{create_generated_clock -source clk -divide_by 2 toggle/Q}
    {`-divide_by` always starts from a rising edge of the master.}} \
  -mistake {{create_generated_clock -source clk -divide_by 2 -invert toggle/Q}
    {`-invert` swaps the rises and falls, but they are still on the master's rising edges.}} \
  -mistake {{create_clock -name half -period 20 -waveform {5 15} toggle/Q}
    {`create_clock` has fixed numbers, and does not follow the master.}}

define_exercise ripple \
  -task {Two dividers stand in a row. Declare what is needed for every flip-flop to have its true clock.} \
  -setup {
    make_circuit {
      input clk in
      t1      = DFF(flip1, clk)
      flip1   = INV(t1)
      t2      = DFF(flip2, t1)
      flip2   = INV(t2)
      send    = DFF(in, t1)
      launch  = DFF(send, t2)
      g       = BUF(launch) * 2
      capture = DFF(g2, t2)
    }
    create_clock -name clk -period $period [get_ports clk]
  } \
  -vary {period 10 8} \
  -solution {
    create_generated_clock -name half    -source [get_ports clk] -divide_by 2 [get_pins t1/Q]
    create_generated_clock -name quarter -source [get_pins t1/Q] -divide_by 2 [get_pins t2/Q]
  } \
  -explanation {Every flip-flop stops a clock, so each divider needs a declaration. The master of the second is the first.} \
  -hint {Which clock reaches `t2/CK`?} \
  -mistake {{create_generated_clock -source clk -divide_by 4 t2/Q}
    {The last clock is right, but the flip-flops that `t1` drives have none.}}
