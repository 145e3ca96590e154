create_clock -name clk_adc -period 37.037 [get_ports clk_adc]
create_clock -name clk_sys -period 20 [get_ports clk_sys]
