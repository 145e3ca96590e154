// Moving rings on a 640 x 480 VGA screen, for the Tang Nano 9K.
module plasma (
    input        clk,
    input        button,
    output       hsync,
    output       vsync,
    output [2:0] rgb
);
  // 27 MHz * 14 / 3 = 126 MHz; a half of it for the arithmetic, and a fifth for the pixels.
  wire clk_fast, clk_core, clk_pixel;
  rPLL #(.FCLKIN("27"), .IDIV_SEL(2), .FBDIV_SEL(13), .ODIV_SEL(4), .DYN_SDIV_SEL(2), .DEVICE("GW1NR-9C"))
      pll (.CLKIN(clk), .CLKOUT(clk_fast), .CLKOUTD(clk_core), .RESET(1'b0), .RESET_P(1'b0));
  CLKDIV #(.DIV_MODE("5")) divider (.HCLKIN(clk_fast), .RESETN(1'b1), .CALIB(1'b0), .CLKOUT(clk_pixel));

  // The button is sampled on a clock that is divided in logic.
  reg [15:0] prescaler = 0;
  reg        clk_button = 0;
  always @(posedge clk) begin
    prescaler <= prescaler + 1;
    if (prescaler == 0) clk_button <= !clk_button;
  end
  reg [1:0] pressed = 0;
  reg [2:0] speed = 1;
  always @(posedge clk_button) begin
    pressed <= {pressed[0], button};
    if (pressed == 2'b10) speed <= speed + 1;
  end

  // The centre of the rings moves once in 2^20 cycles, along a circle.
  reg        [19:0] timer = 0;
  reg               tick = 0;
  reg        [ 2:0] rate = 0;
  reg signed [23:0] orbit_x = 24'sh200000, orbit_y = 0;
  wire signed [23:0] next_x = orbit_x - (orbit_y >>> (4'd9 - rate));
  always @(posedge clk_core) begin
    timer <= timer + 1;
    tick  <= timer == 0;
    if (tick) begin
      rate    <= speed;
      orbit_x <= next_x;
      orbit_y <= orbit_y + (next_x >>> (4'd9 - rate));
    end
  end

  reg        [ 9:0] x = 0, y = 0;
  reg signed [10:0] centre_x = 0, centre_y = 0, dx = 0, dy = 0;
  reg        [ 4:0] video = 0;
  wire       [35:0] square_x, square_y;
  square across (clk_pixel, dx, square_x);
  square down (clk_pixel, dy, square_y);
  wire [12:0] distance = square_x[12:0] + square_y[12:0];
  always @(posedge clk_pixel) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
    if (y == 500) {centre_x, centre_y} <= {11'd320 + {orbit_x[23], orbit_x[23:14]}, 11'd240 + {orbit_y[23], orbit_y[23:14]}};
    dx    <= x - centre_x;
    dy    <= y - centre_y;
    video <= {x < 656 || x >= 752, y < 490 || y >= 492, x < 640 && y < 480 ? distance[12:10] : 3'b0};
  end
  assign {hsync, vsync, rgb} = video;
endmodule

module square (
    input         clk,
    input  [10:0] value,
    output [35:0] product
);
  wire [17:0] wide = {{7{value[10]}}, value};
  MULT18X18 #(.AREG(1'b1), .BREG(1'b1)) multiplier (
      .A(wide), .B(wide), .SIA(18'b0), .SIB(18'b0), .ASIGN(1'b1), .BSIGN(1'b1), .ASEL(1'b0), .BSEL(1'b0),
      .CLK(clk), .CE(1'b1), .RESET(1'b0), .DOUT(product));
endmodule
