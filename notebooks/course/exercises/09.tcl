# The exercises of lesson 9, with their solutions: read no further if you mean to solve them.

define_exercise two_muxes \
  -task {Cut the route through both long legs, and keep every route that a signal can take.} \
  -setup {
    make_circuit {
      input clk in sel
      launch  = DFF(in, clk)
      a       = BUF(launch) * 4
      m1      = MUX(launch, a4, sel)
      b       = BUF(m1) * 4
      m2      = MUX(b4, m1, sel)
      capture = DFF(m2, clk)
    }
    create_clock -name clk -period 10 [get_ports clk]
  } \
  -solution {set_false_path -through [get_pins m1/B] -through [get_pins m2/A]} \
  -solution {
    set_false_path -through [get_pins m1/B] -through [get_pins m2/A]
    set_false_path -through [get_pins m1/A] -through [get_pins m2/B]
  } \
  -explanation {Two `-through` options ask for both points, in that order. The route through both bare legs is false too;
    cutting it is right, and leaving it costs nothing unless it fails hold.} \
  -hint {Name one point on each long leg, in the order in which the signal meets them.} \
  -mistake {{set_false_path -through {a1/Z b1/Z}}
    {One `-through` with a list means any of them, so every route with a long leg is cut.}} \
  -mistake {{set_false_path -through b1/Z -through a1/Z}
    {Your constraints cut nothing. Are the points in the order in which the signal meets them?}} \
  -mistake {{set_false_path -through a1/Z}
    {The slack looks right, but the route through `a` and the bare leg is real.}} \
  -mistake {{set_false_path -from launch -to capture}
    {That cuts all four routes.}}

define_exercise setting \
  -task {The flip-flop `setting` is written once, long before its value is used. Stop timing what it launches.} \
  -setup {
    make_circuit {
      input clk in write
      host    = DFF(write, clk)
      setting = DFF(host, clk)
      s       = BUF(setting) * 9
      sample  = DFF(in, clk)
      mix     = XOR(s9, sample)
      result  = DFF(mix, clk)
    }
    create_clock -name clk -period 10 [get_ports clk]
  } \
  -solution {set_false_path -from [get_cells setting]} \
  -explanation {The reason is about where the path starts, so the constraint is too.
    The path into `setting`, and the one from `sample`, are as real as ever.} \
  -hint {Two paths end at `result`. Only one of them is false.} \
  -mistake {{set_false_path -to result/D}
    {You have named the end that failed, and a live path ends there too.}} \
  -mistake {{set_case_analysis 0 setting/Q}
    {That times `sample` for only one value of the setting. With the other, the XOR inverts it.}}
