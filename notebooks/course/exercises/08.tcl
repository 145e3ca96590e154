# The exercises of lesson 8, with their solutions: read no further if you mean to solve them.

define_exercise surroundings \
  -task {Constrain `lone_in` and `lone_out` so that `v1` and `v2` take as long as `u1` and `u2`, within 1%, in either library.} \
  -setup {
    make_circuit -library $library {
      input in lone_in
      driver = INV_X1(in)
      u1     = INV_X1(driver)
      u2     = INV_X1(u1)
      load1  = INV_X4(u2)
      load2  = INV_X4(u2)
      output out1 = load1
      output out2 = load2
      v1     = INV_X1(lone_in)
      v2     = INV_X1(v1)
      output lone_out = v2
    }
    create_clock -name outside -period 20
    set_input_delay -clock outside 0 [all_inputs]
    set_output_delay -clock outside 0 [all_outputs]
  } \
  -vary {library teaching teaching_slow} \
  -allow {set_driving_cell set_drive set_input_transition set_load} \
  -goal met \
  -check {
    proc delay_of {first last} {
      foreach point [get_property [lindex [find_timing_paths -through $first] 0] points] {
        set arrival([get_full_name [get_property $point pin]]) [get_property $point arrival]
      }
      expr {$arrival($last) - $arrival($first)}
    }
    set inside [delay_of u1/A u2/Z]
    set alone [delay_of v1/A v2/Z]
    if {abs($alone - $inside) > 0.01 * $inside} {
      format {From `v1/A` to `v2/Z` takes %.3g ns, and from `u1/A` to `u2/Z` %.3g ns.} $alone $inside
    }
  } \
  -solution {
    set_driving_cell -lib_cell INV_X1 [get_ports lone_in]
    set_load 0.8 [get_ports lone_out]
  } \
  -explanation {The load is two inputs of 0.4 pF. Naming the driver, and not its slew, lets the timer work the slew out in each library.} \
  -hint {`report_lib_cell INV_X4` gives the capacitance of its input.} \
  -mistake {{set_input_transition 0.4 lone_in; set_load 0.8 lone_out}
    {A slew is a fixed number. In a slower library the real driver's edge is slower too.}} \
  -mistake {{set_driving_cell -lib_cell INV_X1 lone_in; set_load 0.4 lone_out}
    {There are two loads.}} \
  -mistake {{set_load 0.8 lone_out}
    {The load is right, but the input edge is still perfectly sharp.}}

define_exercise heaviest_load \
  -task {Put on `out` the heaviest load with which this output still meets its deadline.} \
  -setup {
    make_circuit {
      input clk in
      r   = DFF(in, clk)
      pad = INV_X4(r)
      output out = pad
    }
    create_clock -name clk -period 10 [get_ports clk]
    set_output_delay -clock clk -max 8 [get_ports out]
  } \
  -allow set_load \
  -tolerance 0.005 \
  -solution {set_load 1.6 [get_ports out]} \
  -explanation {Of the 2 ns, the flip-flop takes 1. The inverter may take the other: 0.2 + 2 × 1.6 / 4.} \
  -hint {How much time is left for the inverter? Solve the formula for the load.} \
  -mistake {{set_load 0.4 out}
    {That would be right for an `INV_X1`. This one is four times as strong.}}
