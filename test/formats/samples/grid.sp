* Two loads on a rail, behind a pad.
V1 pad 0 DC 1.2
R1 pad n1_0_0 250m
Vvia n1_0_0 n2_0_0 0
R2 n2_0_0 n2_10_0 R=1.5
R3 n2_10_0
+ n2_20_0 3 m=2
C1 n2_20_0 0 10f
I1 n2_10_0 0 2mA
I2 n2_20_0 gnd DC 1e-3 ; the far one
.op
.end
