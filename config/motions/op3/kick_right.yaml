format: 1
description: "A forward kick, made by `make kicks`."
starts_from: [standing]
ends: standing
mirror: kick_left
effort: 3
balance: true
keyframes:
  - duration: 0.763
    support: left
    planted: true
    joints: {
      l_hip_yaw: -0.066, l_hip_roll: -0.254, l_hip_pitch: -1.197, l_knee: 1.678, l_ank_pitch: 0.738, l_ank_roll: 0.067,
      l_sho_pitch: 0, l_sho_roll: 1.064, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -1.064, r_el: 0.3}
  - duration: 0.712
    joints: {
      l_hip_yaw: -0.093, l_hip_roll: -0.111, l_hip_pitch: -1.28, l_knee: 1.406, l_ank_pitch: 0.528, l_ank_roll: 0.192,
      r_hip_yaw: -0.044, r_hip_roll: 0.362, r_hip_pitch: 0.555, r_knee: -1.865, r_ank_pitch: -0.634, r_ank_roll: 0.692,
      l_sho_pitch: 0.471, l_sho_roll: 1.064, l_el: -0.3,
      r_sho_pitch: 0.471, r_sho_roll: -1.064, r_el: 0.3}
  - duration: 0.323
    pause: 0.09
    joints: {
      l_hip_yaw: 0.034, l_hip_roll: -0.149, l_hip_pitch: -0.834, l_knee: 1.442, l_ank_pitch: 0.663, l_ank_roll: 0.183,
      r_hip_yaw: 0.044, r_hip_roll: 0.362, r_hip_pitch: 1.406, r_knee: -0.279, r_ank_pitch: -1.78, r_ank_roll: 0.692,
      l_sho_pitch: -0.471, l_sho_roll: 1.064, l_el: -0.3,
      r_sho_pitch: -0.471, r_sho_roll: -1.064, r_el: 0.3}
  - duration: 0.445
    joints: {
      l_hip_yaw: -0.025, l_hip_roll: -0.097, l_hip_pitch: -1.058, l_knee: 1.411, l_ank_pitch: 0.604, l_ank_roll: 0.23,
      r_hip_yaw: 0, r_hip_roll: 0.362, r_hip_pitch: 0.999, r_knee: -1.4, r_ank_pitch: -0.65, r_ank_roll: 0.692,
      l_sho_pitch: 0, l_sho_roll: 1.064, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -1.064, r_el: 0.3}
  - duration: 0.339
    support: left
    planted: true
    joints: {
      l_hip_yaw: -0.066, l_hip_roll: -0.254, l_hip_pitch: -1.197, l_knee: 1.678, l_ank_pitch: 0.738, l_ank_roll: 0.067,
      l_sho_pitch: 0, l_sho_roll: 1.064, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -1.064, r_el: 0.3}
  - duration: 0.665
    pose: halt
    support: both
