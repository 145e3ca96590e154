// An AM receiver for a GW1NR-9: 8-bit ADC in, one-bit audio out.
//
//   clk_adc, 27 MHz   tuner -> decimate_i, decimate_q -> crossing
//   clk_sys, 50 MHz   crossing -> cordic -> filter -> dac
//
// The two clocks come from separate oscillators.
module radio (
    input        clk_adc,
    input        clk_sys,
    input  [7:0] adc,
    input        tune_up,
    input        tune_down,
    output       audio,
    output [5:0] level
);
  wire signed [8:0] mixed_i, mixed_q;
  tuner tuner (clk_adc, adc, tune_up, tune_down, mixed_i, mixed_q);

  reg [7:0] phase = 0;
  reg       dump = 0;
  always @(posedge clk_adc) begin
    phase <= phase + 1;
    dump  <= phase == 0;
  end

  wire signed [15:0] slow_i, slow_q;
  decimator decimate_i (clk_adc, dump, mixed_i, slow_i);
  decimator decimate_q (clk_adc, dump, mixed_q, slow_q);

  wire signed [15:0] sample_i, sample_q;
  crossing #(32) crossing (clk_adc, dump, {slow_i, slow_q}, clk_sys, {sample_i, sample_q});

  wire        [15:0] envelope;
  wire signed [15:0] sound;
  cordic cordic (clk_sys, sample_i, sample_q, envelope);
  filter filter (clk_sys, envelope, sound);
  dac    dac    (clk_sys, sound, audio, level);
endmodule

// Mixes the input with two square waves in quadrature.
module tuner (
    input                   clk,
    input             [7:0] adc,
    input                   up,
    input                   down,
    output reg signed [8:0] i,
    output reg signed [8:0] q
);
  reg signed [7:0] sample = 0;
  reg [ 1:0] up_sync = 0, down_sync = 0;
  reg [15:0] repeat_count = 0;
  reg [23:0] step = 24'd621378;  // 1 MHz
  reg [23:0] phase = 0;
  always @(posedge clk) begin
    sample       <= adc ^ 8'h80;
    up_sync      <= {up_sync[0], up};
    down_sync    <= {down_sync[0], down};
    repeat_count <= repeat_count + 1;
    if (repeat_count == 0 && up_sync[1] != down_sync[1]) step <= up_sync[1] ? step + 61 : step - 61;
    phase <= phase + step;
    i     <= phase[23] ? -sample : sample;
    q     <= phase[23] ^ phase[22] ? -sample : sample;
  end
endmodule

// A second-order cascaded integrator-comb filter that keeps one sample in 256.
module decimator (
    input                    clk,
    input                    dump,
    input  signed     [ 8:0] in,
    output reg signed [15:0] out
);
  reg signed [24:0] sum1 = 0, sum2 = 0, last1 = 0, last2 = 0, comb1 = 0;
  wire signed [24:0] comb2 = comb1 - last2;
  always @(posedge clk) begin
    sum1 <= sum1 + in;
    sum2 <= sum2 + sum1;
    if (dump) begin
      last1 <= sum2;
      comb1 <= sum2 - last1;
      last2 <= comb1;
      out   <= comb2[24:9];
    end
  end
endmodule

// Carries a word between unrelated clocks. Only `request` is synchronised: `held` changes with it and
// then stays still, so it has had two receiving cycles to settle by the time that it is read.
module crossing #(parameter WIDTH = 8) (
    input                  send_clk,
    input                  send,
    input      [WIDTH-1:0] in,
    input                  receive_clk,
    output reg [WIDTH-1:0] received
);
  reg [WIDTH-1:0] held = 0;
  reg             request = 0;
  always @(posedge send_clk)
    if (send) begin
      held    <= in;
      request <= !request;
    end

  reg sync1 = 0, sync2 = 0, seen = 0;
  always @(posedge receive_clk) begin
    sync1 <= request;
    sync2 <= sync1;
    seen  <= sync2;
    if (sync2 != seen) received <= held;
  end
endmodule

// The length of the vector (i, q), times 0.82: one rotation a cycle, fully pipelined.
module cordic #(parameter STAGES = 8) (
    input                clk,
    input  signed [15:0] i,
    input  signed [15:0] q,
    output        [15:0] length
);
  genvar k;
  for (k = 0; k <= STAGES; k = k + 1) begin : stage
    reg signed [17:0] x = 0, y = 0;
    if (k == 0) begin
      always @(posedge clk) begin
        x <= i < 0 ? -i : i;
        y <= q;
      end
    end else begin
      wire               below = stage[k-1].y[17];
      wire signed [17:0] dx = stage[k-1].y >>> (k - 1);
      wire signed [17:0] dy = stage[k-1].x >>> (k - 1);
      always @(posedge clk) begin
        x <= stage[k-1].x + (dx ^ {18{below}}) + below;
        y <= stage[k-1].y + (dy ^ {18{!below}}) + !below;
      end
    end
  end
  assign length = stage[STAGES].x[16:1];
endmodule

// Removes the carrier level, smooths the sound and holds its loudness steady. Every state_* register
// loads on `pace`, once in four cycles, so the arithmetic between them has four cycles to settle.
module filter (
    input                clk,
    input         [15:0] envelope,
    output signed [15:0] sound
);
  reg [1:0] count = 0;
  reg       pace = 0;
  always @(posedge clk) begin
    count <= count + 1;
    pace  <= count == 0;
  end

  reg        [15:0] state_in = 0;
  reg        [31:0] state_carrier = 0;
  reg        [23:0] state_gain = 24'h400000;
  reg signed [23:0] state_out = 0;

  wire signed [16:0] swing = {1'b0, state_in} - {1'b0, state_carrier[31:16]};
  wire signed [20:0] scaled = $signed(swing[16:5]) * $signed({1'b0, state_gain[23:16]});
  wire signed [15:0] clipped = scaled > 32767 ? 16'sh7fff : scaled < -32768 ? 16'sh8000 : scaled[15:0];
  wire signed [16:0] error = clipped - sound;
  wire               loud = clipped[15] != clipped[14];
  wire               cut = loud && state_gain[23:16] != 0;
  wire               boost = !loud && state_gain[23:16] != 255;

  always @(posedge clk)
    if (pace) begin
      state_in      <= envelope;
      state_carrier <= state_carrier + {{15{swing[16]}}, swing};
      state_out     <= state_out + error;
      state_gain    <= state_gain + {{18{cut}}, 5'd0, boost};
    end
  assign sound = state_out[23:8];
endmodule

// First-order sigma-delta output and a bar of LEDs.
module dac (
    input                clk,
    input  signed [15:0] sound,
    output reg           audio,
    output reg    [ 5:0] level
);
  reg  [16:0] residue = 0;
  wire [14:0] size = sound[14:0] ^ {15{sound[15]}};
  always @(posedge clk) begin
    residue <= residue[15:0] + {!sound[15], sound[14:0]};
    audio   <= residue[16];
    level   <= {|size[14:14], |size[14:13], |size[14:12], |size[14:11], |size[14:10], |size[14:9]};
  end
endmodule
