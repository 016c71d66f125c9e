# The servo catalogue. docs/hardware.md shows how to describe a servo that is not here.
#
#   family     x, mx, ax or sts: its registers and its driver. Without one it works in the twin only.
#   number     model number. An MX has another, number_v1, with its Protocol 1.0 firmware.
#   supply     the data sheet's range of volts, and the volts assumed unless bus.volts is set
#   sheet      volts: [stall torque in N·m, no-load rpm, stall current in A]
#   current    mA for each count of the current register; without it that register holds the load
#   spin_up    s, armature over damping. Identified coreless motors have 0.017, the default, and
#              cored ones about 0.04.
#   gain_scale the position loop's gain, as a share of what the manual gives
#   top_gain   the highest P gain at which owners walk on it, if that is not its family's
#   degrees    of one tick, if there are not 4096 in a turn
#   measured   physics at the usual volts, in SI units, in place of the estimate from the sheet.
#              The stiffness is that at a gain of 800 on the X series, and of 32 on the others.
#   same_as    a model whose entries stand in for those left out
#   above      the model of the same name that is wound for a higher supply
#   source     where the sheet comes from, unless that is the model's page of ROBOTIS's e-Manual,
#              https://emanual.robotis.com/docs/en/dxl/
#
# Feetech's sheets are at https://github.com/ftservo/ftservo-wiki.
# BAM is Duclusaud, Passault, Padois and Ly, ICRA 2025, https://github.com/Rhoban/bam, model M1.

XL-320:
  supply: [6.0, 8.4, 7.4]
  sheet: {7.4: [0.39, 114, 1.1]}
  spin_up: 0.04
  degrees: 0.2933
  source: the e-Manual; unconfirmed
XL330-M077:
  same_as: XL330-M288
  number: 1190
  sheet: {3.7: [0.18, 278, 1.11], 5.0: [0.215, 383, 1.47], 6.0: [0.228, 456, 1.74]}
XL330-M288:
  family: x
  number: 1200
  supply: [3.7, 6.0, 5.0]
  sheet: {3.7: [0.42, 76, 1.11], 5.0: [0.52, 103, 1.47], 6.0: [0.60, 123, 1.74]}
  current: 1.0
  spin_up: 0.037  # BAM
  gain_scale: 0.5  # BAM
  top_gain: 400  # Rhoban's Microban
XC330-M181:
  same_as: XC330-M288
  number: 1230
  sheet: {3.7: [0.52, 95, 1.34], 5.0: [0.60, 129, 1.80], 6.0: [0.66, 155, 2.15]}
XC330-M288:
  family: x
  number: 1240
  supply: [3.7, 6.0, 5.0]
  sheet: {3.7: [0.69, 59, 1.34], 5.0: [0.93, 81, 1.80], 6.0: [1.10, 97, 2.15]}
  current: 1.0
  spin_up: 0.035  # ToddlerBot's identification
XC330-T181:
  same_as: XC330-T288
  number: 1210
  sheet: {9.0: [0.65, 83, 0.61], 11.1: [0.76, 104, 0.80], 12.0: [0.80, 113, 0.88]}
XC330-T288:
  same_as: XC330-M288
  number: 1220
  supply: [6.5, 12.0, 11.1]
  sheet: {9.0: [0.76, 52, 0.61], 11.1: [0.92, 65, 0.80], 12.0: [1.00, 71, 0.88]}
XM335-T323:
  family: x
  number: 1710
  supply: [6.5, 12.0, 11.1]
  sheet: {9.0: [0.85, 43, 0.61]}
  current: 1.0
  source: the e-Manual as quoted by others; the current is the XC330-T288's
XL430-W250:
  family: x
  number: 1060
  supply: [6.5, 12.0, 11.1]
  sheet: {9.0: [1.0, 47, 1.0], 11.1: [1.4, 57, 1.3], 12.0: [1.5, 61, 1.4]}
  spin_up: 0.036  # ToddlerBot's identification
2XL430-W250: {same_as: XL430-W250, number: 1090}
XC430-W150:
  same_as: XC430-W240
  number: 1070
  sheet: {9.0: [1.2, 80, 1.1], 11.1: [1.4, 99, 1.3], 12.0: [1.6, 106, 1.4]}
XC430-W240:
  family: x
  number: 1080
  supply: [6.5, 14.8, 12.0]
  sheet: {9.0: [1.4, 52, 1.1], 11.1: [1.7, 65, 1.3], 12.0: [1.9, 70, 1.4]}
XC430-T150BB: {same_as: XC430-W150}
XC430-T240BB: {same_as: XC430-W240}
2XC430-W250:
  same_as: XC430-W240
  number: 1160
  sheet: {9.0: [1.3, 48, 1.1], 11.1: [1.6, 59, 1.3], 12.0: [1.8, 64, 1.4]}
XM430-W210:
  family: x
  number: 1030
  supply: [10.0, 14.8, 12.0]
  sheet: {11.1: [2.7, 70, 2.1], 12.0: [3.0, 77, 2.3], 14.8: [3.7, 95, 2.7]}
  current: 2.69
XM430-W350:
  same_as: XM430-W210
  number: 1020
  supply: [10.0, 14.8, 11.1]
  sheet: {11.1: [3.8, 43, 2.1], 12.0: [4.1, 46, 2.3], 14.8: [4.8, 57, 2.7]}
  # The sheet, and a builder's measured step response.
  measured: {stiffness: 17.5, max_torque: 3.8, damping: 0.844, armature: 0.014, friction: 0.08}
XH430-W210:
  same_as: XM430-W210
  number: 1010
  sheet: {11.1: [2.2, 46, 1.2], 12.0: [2.5, 50, 1.3], 14.8: [3.1, 62, 1.5]}
XH430-W350:
  same_as: XM430-W210
  number: 1000
  sheet: {11.1: [3.1, 27, 1.2], 12.0: [3.4, 30, 1.3], 14.8: [4.2, 37, 1.5]}
XH430-V210:
  family: x
  number: 1050
  supply: [24.0, 24.0, 24.0]
  sheet: {24.0: [2.6, 52, 0.7]}
  current: 1.34
XH430-V350:
  same_as: XH430-V210
  number: 1040
  sheet: {24.0: [3.3, 31, 0.7]}
XD430-T210: {same_as: XH430-W210, number: 1011}
XD430-T350: {same_as: XH430-W350, number: 1001}
XW430-T200:
  same_as: XM430-W210
  number: 1280
  other_number: 1270  # editions of the e-Manual disagree
  sheet: {11.1: [2.1, 49, 1.2], 12.0: [2.3, 53, 1.3], 14.8: [2.9, 66, 1.5]}
  source: the e-Manual's speeds, and the XH430-W210's torques scaled by the gear ratio
XW430-T333:
  same_as: XM430-W210
  number: 1270
  sheet: {11.1: [2.9, 29, 1.2], 12.0: [3.1, 31, 1.3], 14.8: [3.6, 39, 1.5]}
XM540-W150:
  same_as: XM430-W210
  number: 1130
  sheet: {11.1: [6.9, 50, 4.2], 12.0: [7.3, 53, 4.4], 14.8: [8.9, 66, 5.5]}
XM540-W270:
  same_as: XM430-W210
  number: 1120
  sheet: {11.1: [10.0, 28, 4.2], 12.0: [10.6, 30, 4.4], 14.8: [12.9, 37, 5.5]}
XH540-W150:
  same_as: XM430-W210
  number: 1110
  sheet: {11.1: [6.6, 66, 4.5], 12.0: [7.1, 70, 4.9], 14.8: [8.5, 86, 5.9]}
XH540-W270:
  same_as: XM430-W210
  number: 1100
  sheet: {11.1: [9.2, 36, 4.5], 12.0: [9.9, 39, 4.9], 14.8: [11.7, 46, 5.9]}
XH540-V150:
  same_as: XH540-V270
  number: 1150
  sheet: {24.0: [6.4, 60, 2.4]}
XH540-V270:
  family: x
  number: 1140
  supply: [24.0, 24.0, 24.0]
  sheet: {24.0: [9.2, 34, 2.4]}
  current: 2.69
XD540-T150: {same_as: XH540-W150, number: 1111, source: taken to be the XH540-W150's}
XD540-T270: {same_as: XH540-W270, number: 1101, source: taken to be the XH540-W270's}
XW540-T140:
  same_as: XM430-W210
  number: 1180
  sheet: {11.1: [6.4, 67, 4.5], 12.0: [6.9, 72, 4.9], 14.8: [8.3, 88, 5.9]}
XW540-T260:
  same_as: XM430-W210
  number: 1170
  sheet: {11.1: [8.8, 37, 4.5], 12.0: [9.5, 40, 4.9], 14.8: [11.2, 48, 5.9]}
XW540-H260:
  same_as: XH540-V270
  number: 1310
  sheet: {24.0: [8.8, 33, 2.4]}
  source: derived from the XH540-V270's by the gear ratio; the speed is its velocity limit

MX-12W:
  family: mx
  number_v1: 360
  supply: [10.0, 14.8, 12.0]
  sheet: {12.0: [0.2, 470, 1.4]}
  spin_up: 0.04
  source: the e-Manual's AX-12W, which has the same gears
MX-28:
  family: mx
  number: 30
  number_v1: 29
  supply: [10.0, 14.8, 12.0]
  sheet: {11.1: [2.3, 50, 1.3], 12.0: [2.5, 55, 1.4], 14.8: [3.1, 67, 1.7]}
MX-64:
  family: mx
  number: 311
  number_v1: 310
  supply: [10.0, 14.8, 14.8]
  sheet: {11.1: [5.5, 58, 3.9], 12.0: [6.0, 63, 4.1], 14.8: [7.3, 78, 5.2]}
  current: 3.36
  # BAM
  measured: {stiffness: 30.7, max_torque: 5.85, damping: 0.678, armature: 0.012, friction: 0.090}
MX-106:
  same_as: MX-64
  number: 321
  number_v1: 320
  sheet: {11.1: [8.0, 41, 4.8], 12.0: [8.4, 45, 5.2], 14.8: [10.0, 55, 6.3]}
  # BAM
  measured: {stiffness: 55.3, max_torque: 10.5, damping: 1.655, armature: 0.0266, friction: 0.104}

AX-12A:
  family: ax
  number_v1: 12
  supply: [9.0, 12.0, 11.1]
  sheet: {12.0: [1.5, 59, 1.5]}
  spin_up: 0.04
  degrees: 0.29296875  # 1024 ticks over 300°
AX-18A:
  same_as: AX-12A
  number_v1: 18
  sheet: {12.0: [1.8, 97, 2.2]}
  spin_up: 0.017

STS3215:
  family: sts
  number: 777
  supply: [4.0, 7.4, 7.4]
  above: STS3215-12V
  sheet: {6.0: [1.62, 42, 2.0], 7.4: [1.91, 52, 2.5]}
  source: Feetech's sheet of the ST-3215-C001; the currents and the 6 V torque are unconfirmed
  # BAM, as the Open Duck Mini uses it. Its torque is well above the sheet's.
  measured: {stiffness: 17.8, max_torque: 3.25, damping: 0.608, armature: 0.0284, friction: 0.052}
STS3215-12V:
  family: sts
  number: 777
  supply: [9.0, 12.6, 12.0]
  sheet: {12.0: [2.94, 45, 2.7]}
  spin_up: 0.04
  source: Feetech's sheet of the ST-3215-C018; the speed and the current are unconfirmed
STS3250:
  family: sts
  number: 2825
  supply: [9.0, 12.6, 12.0]
  sheet: {12.0: [4.90, 75, 4.2]}
  source: Feetech's sheet of the ST-3250-C001; the current is unconfirmed
