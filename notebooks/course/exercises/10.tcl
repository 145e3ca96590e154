# The exercises of lesson 10, with their solutions: read no further if you mean to solve them.

define_exercise every_third \
  -task {Both `launch` and `capture` load once in three cycles. Tell the timer.} \
  -setup {
    make_circuit {
      input clk in
      ring    = DFF(ring3, clk) * 3
      launch  = DFFE(in, ring1, clk)
      g       = BUF(launch) * 24
      capture = DFFE(g24, ring1, clk)
    }
    create_clock -name clk -period $period [get_ports clk]
  } \
  -vary {period 10 12} \
  -solution {
    set_multicycle_path -setup 3 -from [get_cells launch] -to [get_cells capture]
    set_multicycle_path -hold  2 -from [get_cells launch] -to [get_cells capture]
  } \
  -explanation {Setup slack is 30 - 0.5 - 25 = 4.5, and hold slack 25 - 0.2 = 24.8.
    With `-from`, the path from `ring1` to the enable keeps its one cycle.} \
  -hint {It takes two commands, with different numbers.} \
  -mistake {{set_multicycle_path -setup 3 -from launch -to capture}
    {The hold check has followed the setup check. Move it back.}} \
  -mistake {{set_multicycle_path -setup 3 -from launch; set_multicycle_path -hold 3 -from launch}
    {The hold check has gone back one cycle too far, to before the launch.}} \
  -mistake {{set_multicycle_path -setup 3 -to capture; set_multicycle_path -hold 2 -to capture}
    {`-to` a cell covers all its inputs. The enable changes from one cycle to the next, and must keep up.}} \
  -mistake {{set_max_delay 30 -from launch -to capture}
    {That is three cycles only at this period.}}

define_exercise fast_to_slow \
  -task {`send` loads only on the edges that `fast` shares with `slow`. Give its data the whole period of `slow`.} \
  -setup {
    make_circuit {
      input fast slow in enable
      send    = DFFE(in, enable, fast)
      g       = BUF(send) * 24
      receive = DFF(g24, slow)
    }
    create_clock -name fast -period $period [get_ports fast]
    create_clock -name slow -period [expr {3 * $period}] [get_ports slow]
  } \
  -vary {period 10 12} \
  -solution {
    set_multicycle_path -setup 3 -start -from [get_cells send]
    set_multicycle_path -hold  2 -start -from [get_cells send]
  } \
  -explanation {Count cycles of the faster clock. Here that is the launching one, so both commands take `-start`.} \
  -hint {Which clock's cycles do you want to count three of?} \
  -mistake {{set_multicycle_path -setup 3 -from send; set_multicycle_path -hold 2 -from send}
    {A setup multicycle counts cycles of the capturing clock unless you say otherwise.}}
