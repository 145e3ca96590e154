import type { RailTables } from "../../../lib/api/rail.ts";
import { benches, byName, library } from "./support.ts";

export const { file, bench, scratch } = benches();

// M1 wires of 0.2 µm have 1 Ω/µm; M2 wires of 1 µm have 0.1 Ω/µm; a cut has 8 Ω.
const pin = (name: string, use: string, shapes: string) => `PIN ${name} USE ${use} ; PORT ${shapes} END END ${name}`;
const RAILS = `${pin("VDD", "POWER", "LAYER M1 ; RECT 0 1.9 2 2.1 ; RECT 0.2 1.5 0.3 2 ;")} ${pin("VSS", "GROUND", "LAYER M1 ; RECT 0 -0.1 2 0.1 ;")}`;
export const LEF = `LAYER M1 TYPE ROUTING ; WIDTH 0.1 ; SPACING 0.1 ; RESISTANCE RPERSQ 0.2 ; DCCURRENTDENSITY AVERAGE 10 ; END M1
LAYER V1 TYPE CUT ; WIDTH 0.1 ; RESISTANCE 8 ; DCCURRENTDENSITY AVERAGE 100 ; END V1
LAYER M2 TYPE ROUTING ; WIDTH 0.1 ; RESISTANCE RPERSQ 0.1 ; END M2
VIA fixed RESISTANCE 3 ; LAYER M1 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER V1 ; RECT -0.05 -0.05 0.05 0.05 ; LAYER M2 ; RECT -0.1 -0.1 0.1 0.1 ; END fixed
MACRO BUF CLASS CORE ; SIZE 2 BY 2 ; PIN A END A PIN Y END Y ${RAILS} END BUF
MACRO SHIFT CLASS CORE ; SIZE 2 BY 2 ; PIN A END A PIN Y END Y ${RAILS} ${pin("VDDL", "POWER", "LAYER M1 ; RECT 0 0.9 2 1.1 ;")} END SHIFT
MACRO RAM CLASS BLOCK ; SIZE 8 BY 4 ; PIN A END A
  ${pin("VDD", "POWER", "LAYER M1 ; RECT 0 0.9 8 1.1 ; LAYER M2 ; RECT 0.5 0 1.5 4 ;")} END RAM`;
export const STRIPE = "NEW M2 1000 ( 0 2000 ) ( 0 12000 )";
export const VIA = "NEW M1 0 ( 0 2000 ) pair";

/** Two buffers in series on one rail, with their pins' middles at x = 10 and 30. */
export function def({
  components = "",
  vdd = `${STRIPE} ${VIA}`,
  rail = "M1 200 ( 0 2000 ) ( 40000 2000 )",
  nets = "",
} = {}) {
  const all = `- u1 BUF + PLACED ( 9000 0 ) N ; - u2 BUF + PLACED ( 29000 0 ) FN ; ${components}`;
  return `VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( -2000 -2000 ) ( 42000 30000 ) ;
VIAS 1 ; - pair + VIARULE r + CUTSIZE 100 100 + LAYERS M1 V1 M2 + CUTSPACING 100 100 + ENCLOSURE 10 10 10 10 + ROWCOL 1 2 ; END VIAS
COMPONENTS ${all.split(";").length - 1} ; ${all} END COMPONENTS
PINS 3 ; - i + NET i + DIRECTION INPUT ; - o + NET o + DIRECTION OUTPUT ;
- VSS + NET VSS + SPECIAL + USE GROUND + LAYER M1 ( -100 -100 ) ( 100 100 ) + FIXED ( 0 0 ) N ; END PINS
SPECIALNETS ${nets ? 3 : 2} ;
- VDD ( * VDD ) + USE POWER + ROUTED ${rail} ${vdd} ;
- VSS ( * VSS ) + USE GROUND + ROUTED M1 200 ( 0 0 ) ( 40000 0 ) ; ${nets}
END SPECIALNETS
NETS 3 ; - i ( PIN i ) ( u1 A ) ; - n ( u1 Y ) ( u2 A ) ; - o ( PIN o ) ( u2 Y ) ; END NETS END DESIGN`;
}

export const TAPS = "create_taps -supply_net VDD -layer M2 -point {0 12}; create_taps -top_pg";
// 1 mA and 2 mA at 2 V.
export const LOADS = "set_rail_power 2e-3 u1; set_rail_power 4e-3 u2";
export const SOLVE = "calculate_rail_voltage -static -result base";

export function load(parts = {}, { lef = LEF, header = "" } = {}) {
  return `read_liberty ${file("round.lib", library({ header }))}; read_lef ${file("cells.lef", lef)}; read_def ${file("top.def", def(parts))}
    create_clock -name clk -period 2.1; set_input_delay 0 -clock clk i; set_output_delay 0 -clock clk o`;
}
export const solved = (parts = {}, more = "") => bench(`${load(parts)}; ${TAPS}; ${LOADS}; ${more}; ${SOLVE}`);
export const millivolts = ({ rail }: { rail: RailTables }, options = {}) =>
  Object.fromEntries(
    Object.entries(byName(rail.pins(options), "drop")).map(([name, drop]) => [
      name,
      drop === null ? null : Number((drop * 1e3).toFixed(6)),
    ]),
  );

// VDD: 3 mA × (1 Ω of stripe + 4 Ω of via + 10 Ω), then 2 mA × 20 Ω. VSS: 3 mA × 10 Ω, then 2 mA × 20 Ω.
export const DROPS = { "u1/VDD": 45, "u2/VDD": 85, "u1/VSS": 30, "u2/VSS": 70 };
