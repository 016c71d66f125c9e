format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [front]
ends: standing
effort: 2
approach_speed: 3.8
balance: true
keyframes:
  - duration: 0.3
    pause: 0.08
    joints: {
      l_hip_roll: -0.015, l_hip_pitch: -1.118, l_knee: 1.09, l_ank_pitch: 0.04, l_ank_roll: -0.011,
      r_hip_roll: 0.015, r_hip_pitch: 1.118, r_knee: -1.09, r_ank_pitch: -0.04, r_ank_roll: 0.011,
      l_sho_pitch: 0.187, l_sho_roll: -0.41, l_el: 0.021,
      r_sho_pitch: -0.187, r_sho_roll: 0.41, r_el: -0.021,
      head_tilt: 0.5}
  - duration: 0.226
    trunk_pitch: 1.63
    joints: {
      l_hip_pitch: -1.93, l_knee: 2.019, l_ank_pitch: 0.51,
      r_hip_pitch: 1.93, r_knee: -2.019, r_ank_pitch: -0.51,
      l_sho_pitch: 0.995, l_sho_roll: -1.234, l_el: 0.09,
      r_sho_pitch: -0.995, r_sho_roll: 1.234, r_el: -0.09}
  - duration: 0.219
    trunk_pitch: 1.06
    joints: {
      l_hip_pitch: -1.93, l_knee: 2.46, l_ank_pitch: 1.361,
      r_hip_pitch: 1.93, r_knee: -2.46, r_ank_pitch: -1.361,
      l_sho_pitch: 1.447, l_sho_roll: -1.26, l_el: 0.09,
      r_sho_pitch: -1.447, r_sho_roll: 1.26, r_el: -0.09}
  - duration: 0.178
    trunk_pitch: 0.81
    joints: {
      l_hip_pitch: -1.93, l_knee: 2.051, l_ank_pitch: 0.774,
      r_hip_pitch: 1.93, r_knee: -2.051, r_ank_pitch: -0.774,
      l_sho_pitch: 2.14, l_sho_roll: -1.26, l_el: 0.008,
      r_sho_pitch: -2.14, r_sho_roll: 1.26, r_el: -0.008}
  - duration: 0.57
    pose: halt
    support: both
