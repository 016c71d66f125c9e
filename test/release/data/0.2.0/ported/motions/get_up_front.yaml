format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [front]
ends: standing
effort: 2
approach_speed: 4.1
balance: true
keyframes:
  - duration: 0.3
    pause: 0.08
    joints: {
      l_hip_roll: -0.018, l_hip_pitch: 0.3, l_knee: 1.251, l_ank_pitch: 0.919, l_ank_roll: -0.015,
      r_hip_roll: 0.018, r_hip_pitch: -0.3, r_knee: -1.251, r_ank_pitch: -0.919, r_ank_roll: 0.015,
      l_sho_pitch: -0.337, l_sho_roll: -1.48, l_el: -0.43,
      r_sho_pitch: 0.337, r_sho_roll: 1.48, r_el: 0.43,
      head_tilt: 0.5}
  - duration: 0.633
    trunk_pitch: 1.43
    joints: {
      l_hip_pitch: -1.565, l_knee: 2.58, l_ank_pitch: 1.303,
      r_hip_pitch: 1.565, r_knee: -2.58, r_ank_pitch: -1.303,
      l_sho_pitch: -2.117, l_sho_roll: 1.024, l_el: -0.433,
      r_sho_pitch: 2.117, r_sho_roll: -1.024, r_el: 0.433}
  - duration: 0.851
    trunk_pitch: 0.15
    joints: {
      l_hip_pitch: -1.03, l_knee: 2.58, l_ank_pitch: 1.79,
      r_hip_pitch: 1.03, r_knee: -2.58, r_ank_pitch: -1.79,
      l_sho_pitch: 1.027, l_sho_roll: -0.591, l_el: -2.55,
      r_sho_pitch: -1.027, r_sho_roll: 0.591, r_el: 2.55}
  - duration: 0.805
    pose: halt
    support: both
