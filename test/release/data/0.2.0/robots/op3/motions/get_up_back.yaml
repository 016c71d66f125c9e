format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [back]
ends: standing
effort: 2
approach_speed: 3.8
balance: true
keyframes:
  - duration: 0.3
    pause: 0.08
    joints: {
      l_hip_roll: -0.015, l_hip_pitch: -1.449, l_knee: 1.22, l_ank_pitch: 0.588, l_ank_roll: -0.011,
      r_hip_roll: 0.015, r_hip_pitch: 1.449, r_knee: -1.22, r_ank_pitch: -0.588, r_ank_roll: 0.011,
      l_sho_pitch: 0.226, l_sho_roll: 0.073, l_el: -0.379,
      r_sho_pitch: -0.226, r_sho_roll: -0.073, r_el: 0.379,
      head_tilt: -0.5}
  - duration: 0.449
    trunk_pitch: -1.4
    joints: {
      l_hip_pitch: -0.21, l_knee: 1.85, l_ank_pitch: 0.313,
      r_hip_pitch: 0.21, r_knee: -1.85, r_ank_pitch: -0.313,
      l_sho_pitch: 2.019, l_sho_roll: 0.457, l_el: -0.821,
      r_sho_pitch: -2.019, r_sho_roll: -0.457, r_el: 0.821}
  - duration: 0.307
    trunk_pitch: -1.08
    joints: {
      l_hip_pitch: 0.49, l_knee: 1.839, l_ank_pitch: 1.519,
      r_hip_pitch: -0.49, r_knee: -1.839, r_ank_pitch: -1.519,
      l_sho_pitch: 1.498, l_sho_roll: 1.179, l_el: -1.013,
      r_sho_pitch: -1.498, r_sho_roll: -1.179, r_el: 1.013}
  - duration: 0.445
    pose: halt
    support: both
