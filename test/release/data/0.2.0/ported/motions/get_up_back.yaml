format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [back]
ends: standing
effort: 2
approach_speed: 4.1
balance: true
keyframes:
  - duration: 0.3
    pause: 0.08
    joints: {
      l_hip_roll: -0.018, l_hip_pitch: 0.98, l_knee: 1.323, l_ank_pitch: 0.213, l_ank_roll: -0.015,
      r_hip_roll: 0.018, r_hip_pitch: -0.98, r_knee: -1.323, r_ank_pitch: -0.213, r_ank_roll: 0.015,
      l_sho_pitch: 2.78, l_sho_roll: -0.748, l_el: -2.55,
      r_sho_pitch: -2.78, r_sho_roll: 0.748, r_el: 2.55,
      head_tilt: -0.5}
  - duration: 0.618
    trunk_pitch: -0.26
    joints: {
      l_hip_pitch: -1.93, l_knee: 2.58, l_ank_pitch: 0.926,
      r_hip_pitch: 1.93, r_knee: -2.58, r_ank_pitch: -0.926,
      l_sho_pitch: 0.549, l_sho_roll: 1.465, l_el: -0.377,
      r_sho_pitch: -0.549, r_sho_roll: -1.465, r_el: 0.377}
  - duration: 1.014
    pose: halt
    support: both
