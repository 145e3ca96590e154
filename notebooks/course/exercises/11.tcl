# The exercises of lesson 11, with their solutions: read no further if you mean to solve them.

define_exercise budgets \
  -task {Give the four ports between the blocks their `-max` delays, so that no block fails and neighbours agree.} \
  -setup {
    make_circuit {
      input clk in b_in c_in
      launch  = DFF(in, clk)
      a       = BUF(launch)
      output a_out = a
      b       = BUF(b_in) * 4
      output b_out = b4
      c       = BUF(c_in) * 2
      capture = DFF(c2, clk)
    }
    create_clock -name clk -period 10 [get_ports clk]
  } \
  -allow {set_input_delay set_output_delay} \
  -goal met \
  -only setup \
  -check {
    foreach {output input} {a_out b_in b_out c_in} {
      foreach edge {rise fall} {
        set promised [get_property [lindex [find_timing_paths -${edge}_to $output] 0] required]
        set first [lindex [get_property [lindex [find_timing_paths -${edge}_from $input] 0] points] 0]
        set assumed [get_property $first arrival]
        if {abs($promised - $assumed) > 0.001} {
          return [format {`%s` must be ready by %.4g ns, but `%s` expects the data at %.4g ns. They are one wire.} \
            $output $promised $input $assumed]
        }
      }
    }
  } \
  -solution {
    set_output_delay -clock clk -max 7.5 [get_ports a_out]
    set_input_delay  -clock clk -max 2.5 [get_ports b_in]
    set_output_delay -clock clk -max 3   [get_ports b_out]
    set_input_delay  -clock clk -max 7   [get_ports c_in]
  } \
  -explanation {The hand-overs are at 2.5 and 7 ns, which leaves each block 0.5 ns. Any others do, if each block's own delay fits.
    At each, the output delay and the input delay add up to the period, so the slacks add up to the whole path's 1.5.} \
  -hint {Choose the two hand-over times first. The blocks need 2, 4 and 2.5 ns.} \
  -hint {An input delay counts from the start of the cycle, and an output delay back from its end.} \
  -mistake {{
      set_output_delay -clock clk 0 {a_out b_out}; set_input_delay -clock clk 0 {b_in c_in}
    } {Every block passes, because each has been given the whole cycle.}}

define_exercise feedthrough \
  -task {Keep the port delays, and limit the gates between `b_in` and `b_out` to 5 ns.} \
  -setup {
    make_circuit {
      input b_in
      b = BUF(b_in) * 4
      output b_out = b4
    }
    create_clock -name clk -period 20
    set_input_delay -clock clk -max 2 [get_ports b_in]
    set_output_delay -clock clk -max 1 [get_ports b_out]
  } \
  -only setup \
  -solution {set_max_delay [expr {2 + 5 + 1}] -from [get_ports b_in] -to [get_ports b_out]} \
  -explanation {The limit is on the whole path, and the port delays are part of it. Four gates then have a slack of 1 ns.} \
  -hint {Four gates against a limit of 5 ns should leave a slack of 1 ns.} \
  -mistake {{set_max_delay 5 -from b_in -to b_out}
    {The input delay and the output delay come out of your 5 ns.}} \
  -mistake {{set_max_delay 5 -from b1/A -to b4/Z}
    {A max delay on pins inside a path cuts the path there, and the port delays are then checked by nothing.}}
