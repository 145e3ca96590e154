# Makes radio.json.gz, radio.sdf.gz and radio.report.json from the RTL. In this folder: edgewise run build.tcl
set_device GW1NR-LV9QN88PC6/I5 -name GW1NR-9C
add_file radio.v radio.cst clocks.sdc
set_option -top_module radio -output_base_name radio -dsp_style logic -opt_goal area
run all
exec node pack.mjs
