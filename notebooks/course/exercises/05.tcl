# The exercises of lesson 5, with their solutions: read no further if you mean to solve them.

define_exercise clock_mux \
  -task {Remove the checks between different clocks behind the multiplexer, and no others.} \
  -setup {
    make_circuit {
      input fast slow sel in
      pick    = MUX(fast, slow, sel)
      first   = DFF(in, pick)
      g       = BUF(first) * 2
      second  = DFF(g2, pick)
      send    = DFF(in, fast)
      h       = BUF(send) * 2
      receive = DFF(h2, slow)
    }
    create_clock -name fast -period 6 [get_ports fast]
    create_clock -name slow -period $slow_period [get_ports slow]
  } \
  -vary {slow_period 10 4} \
  -solution {
    create_generated_clock -name fast_picked -source fast -master_clock fast -divide_by 1 -add [get_pins pick/Z]
    create_generated_clock -name slow_picked -source slow -master_clock slow -divide_by 1 -add [get_pins pick/Z]
    set_clock_groups -physically_exclusive -group fast_picked -group slow_picked
  } \
  -explanation {Behind the multiplexer the clocks have names of their own, so the groups touch nothing else.
    Two false paths, each from one clock through `g1` to the other, have the same effect.
    The direct path still fails by 1.5 ns, and that is right: it is a real fault, which only the design can mend.} \
  -hint {One way: two generated clocks on `pick/Z`, one for each master. Put those in the groups.} \
  -hint {Another: `set_false_path -from [get_clocks fast] -through g1/Z -to [get_clocks slow]`, and the same the other way.} \
  -mistake {{set_clock_groups -logically_exclusive -group fast -group slow}
    {The groups hold everywhere. The report looks clean because a path that really fails is gone from it.}} \
  -mistake {{set_case_analysis 0 sel}
    {That ties the multiplexer to one clock, so the circuit is never checked with the other.}} \
  -mistake {{set_false_path -from fast -to slow; set_false_path -from slow -to fast}
    {A false path between two clocks holds everywhere, and the direct path really fails.}} \
  -mistake {{set_false_path -to second/D}
    {That also removes the checks within each clock.}}

define_exercise two_crystals \
  -task {These two clocks come from separate crystals, and each crossing has a synchroniser. Time only what can be timed.} \
  -setup {
    make_circuit {
      input fast slow in
      request = DFF(in, fast)
      there   = DFF(request, slow) * 2
      back    = DFF(there2, fast) * 2
    }
    create_clock -name fast -period 6 [get_ports fast]
    create_clock -name slow -period 10 [get_ports slow]
  } \
  -solution {set_clock_groups -asynchronous -group fast -group slow} \
  -explanation {Groups cut both directions at once, and leave the paths within each clock, such as the one inside each synchroniser.} \
  -hint {Data crosses twice.} \
  -mistake {{set_false_path -from [get_clocks fast] -to [get_clocks slow]}
    {A false path has a direction. The way back is still timed.}}
