format: 1
description: Kneels on its heels with the trunk over the hips, and stays so when it is limp.
starts_from: [standing]
ends: holding
effort: 1.5
balance: true
keyframes:
  - duration: 1.1
    joints: {
      l_hip_yaw: 0, l_hip_roll: -0.33, l_hip_pitch: -1.1, l_knee: 2.05, l_ank_pitch: 1.15, l_ank_roll: -0.33,
      r_hip_yaw: 0, r_hip_roll: 0.33, r_hip_pitch: 1.1, r_knee: -2.05, r_ank_pitch: -1.15, r_ank_roll: 0.33,
      l_sho_pitch: -0.1, l_sho_roll: 0.85, l_el: -0.6,
      r_sho_pitch: 0.1, r_sho_roll: -0.85, r_el: 0.6}
  - duration: 0.9
    pause: 0.2
    joints: {
      l_hip_roll: -0.45, l_hip_pitch: -1.13, l_knee: 2.48, l_ank_pitch: 1.58, l_ank_roll: -0.45,
      r_hip_roll: 0.45, r_hip_pitch: 1.13, r_knee: -2.48, r_ank_pitch: -1.58, r_ank_roll: 0.45}
