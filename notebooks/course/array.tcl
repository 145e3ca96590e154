# The larger circuit of lesson 6: four rows of four flip-flops, through which data moves to the right.
# The clock enters at the left or the right, and passes one more buffer on its way to each column.
proc make_array {side} {
  set taps {t1 t2 t3 t4}
  if {$side eq "right"} {set taps [lreverse $taps]}
  set circuit "input clk in; t = BUF(clk) * 4\n"
  set rows "[join $taps { . }]\n"
  foreach row {a b c d} {
    set data in
    foreach column {1 2 3 4} tap $taps {
      set name $row$column
      append circuit "$name = DFF($data, $tap)\n"
      append rows "$name "
      set data $name
      if {$column == 4} continue
      # Some flip-flops feed the next directly, and some through a gate.
      if {$name in {a2 b1 b3 c2 d1 d3}} {
        append circuit "${name}g = INV($name)\n"
        set data ${name}g
        append rows "$data "
      } else {
        append rows ". "
      }
    }
    append rows \n
  }
  make_circuit $circuit
  place_circuit $rows
  create_clock -name clk -period 5 [get_ports clk]
}
