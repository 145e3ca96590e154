// The board's crystal.
create_clock -name clk -period 37.037 -waveform {0 18.518} [get_ports {clk}]
report_timing -setup -max_paths 5
report_timing -hold -max_paths 5
