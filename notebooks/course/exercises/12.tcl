# The exercises of lesson 12, with their solutions: read no further if you mean to solve them.

define_exercise merged \
  -task {Write one set of constraints that checks `capture/D` as the mission mode does, and `capture/SI` as the test mode does.} \
  -setup {
    make_circuit {
      input clk in scan_in scan
      launch  = SDFF(in, scan_in, scan, clk)
      d       = BUF(launch) * 6
      s       = BUF(launch) * 14
      capture = SDFF(d6, s14, scan, clk)
    }
  } \
  -solution {
    create_clock -name mission -period 10 [get_ports clk]
    set_multicycle_path -setup 4 -to [get_pins capture/SI]
    set_multicycle_path -hold  3 -to [get_pins capture/SI]
  } \
  -solution {
    create_clock -name mission -period 10 [get_ports clk]
    create_clock -name test -period 40 -add [get_ports clk]
    set_clock_groups -physically_exclusive -group mission -group test
    set_false_path -from [get_clocks mission] -to [get_pins capture/SI]
  } \
  -explanation {Both give a setup slack of 2.5 at `D` and 24.5 at `SI`, with hold unchanged.
    The second is longer, but stays true when either period changes.} \
  -hint {Neither constant can stay, since each hides a path.} \
  -hint {40 ns is four cycles of 10 (lesson 10). Or put both clocks on the port with `-add` (lesson 5).} \
  -mistake {{create_clock -period 10 clk; set_false_path -to capture/SI}
    {The scan path is slow, not false. If it breaks, no chip can be tested.}} \
  -mistake {{create_clock -period 10 clk; set_case_analysis 0 scan}
    {That is the mission mode alone. Its constant hides the scan path.}} \
  -mistake {{create_clock -period 10 clk; set_multicycle_path 4 -to capture; set_multicycle_path -hold 3 -to capture}
    {`-to` a cell covers all its inputs, and `D` has only one cycle.}} \
  -mistake {{create_clock -period 10 clk}
    {That is safe, but asks the scan path for a speed that it never needs.}} \
  -mistake {{create_clock -period 40 clk}
    {Only the slow clock is left. A second `create_clock` on a port replaces the first, unless it has `-add`.}} \
  -mistake {{create_clock -period 10 clk; set_multicycle_path -setup 4 -to capture/SI}
    {The hold check has followed the setup check.}}
