// The example of docs/asic.md, in cells of the teaching library. Two bits are added at one end of the die and
// stored at the other. The sum fails setup behind a weak driver, and the copy of b fails hold against a late clock.
module relay (clk, a, b, sum, carry, echo);
  input clk, a, b;
  output sum, carry, echo;
  wire clk_near, clk_far, a_q, b_q, sum_near, sum_long, sum_far, carry_far;

  BUF    near_clock (.A(clk), .Z(clk_near));
  DFF    a_reg      (.D(a), .CK(clk_near), .Q(a_q));
  DFF    b_reg      (.D(b), .CK(clk_near), .Q(b_q));
  XOR    sum_gate   (.A(a_q), .B(b_q), .Z(sum_near));
  INV_X1 sender     (.A(sum_near), .Z(sum_long));

  BUF    far_clock  (.A(clk_near), .Z(clk_far));
  INV_X1 receiver   (.A(sum_long), .Z(sum_far));
  AND    carry_gate (.A(a_q), .B(b_q), .Z(carry_far));
  DFF    sum_reg    (.D(sum_far), .CK(clk_far), .Q(sum));
  DFF    carry_reg  (.D(carry_far), .CK(clk_far), .Q(carry));
  DFF    echo_reg   (.D(b_q), .CK(clk_far), .Q(echo));
endmodule
