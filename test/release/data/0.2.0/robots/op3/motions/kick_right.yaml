format: 1
description: "A forward kick, made by `make kicks`."
starts_from: [standing]
ends: standing
mirror: kick_left
effort: 2
balance: true
keyframes:
  - duration: 0.703
    support: left
    planted: true
    joints: {
      l_hip_yaw: -0.018, l_hip_roll: -0.099, l_hip_pitch: -1.06, l_knee: 1.581, l_ank_pitch: 0.703, l_ank_roll: 0.162,
      l_sho_pitch: 0, l_sho_roll: 0.944, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -0.944, r_el: 0.3}
  - duration: 0.424
    joints: {
      l_hip_yaw: -0.284, l_hip_roll: 0.17, l_hip_pitch: -1.317, l_knee: 1.494, l_ank_pitch: 0.63, l_ank_roll: 0.303,
      r_hip_yaw: -0.342, r_hip_roll: 0.62, r_hip_pitch: 0.666, r_knee: -1.643, r_ank_pitch: -1.101, r_ank_roll: 0.883,
      l_sho_pitch: 0.344, l_sho_roll: 0.944, l_el: -0.3,
      r_sho_pitch: 0.344, r_sho_roll: -0.944, r_el: 0.3}
  - duration: 0.289
    pause: 0.03
    joints: {
      l_hip_yaw: 0.332, l_hip_roll: -0.022, l_hip_pitch: -0.746, l_knee: 1.548, l_ank_pitch: 0.723, l_ank_roll: 0.229,
      r_hip_yaw: 0.342, r_hip_roll: 0.62, r_hip_pitch: 1.585, r_knee: -0.495, r_ank_pitch: -1.753, r_ank_roll: 0.883,
      l_sho_pitch: -0.344, l_sho_roll: 0.944, l_el: -0.3,
      r_sho_pitch: -0.344, r_sho_roll: -0.944, r_el: 0.3}
  - duration: 0.421
    joints: {
      l_hip_yaw: -0.006, l_hip_roll: -0.033, l_hip_pitch: -1.073, l_knee: 1.534, l_ank_pitch: 0.643, l_ank_roll: 0.23,
      r_hip_yaw: 0, r_hip_roll: 0.62, r_hip_pitch: 0.931, r_knee: -1.4, r_ank_pitch: -0.65, r_ank_roll: 0.883,
      l_sho_pitch: 0, l_sho_roll: 0.944, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -0.944, r_el: 0.3}
  - duration: 0.206
    support: left
    planted: true
    joints: {
      l_hip_yaw: -0.018, l_hip_roll: -0.099, l_hip_pitch: -1.06, l_knee: 1.581, l_ank_pitch: 0.703, l_ank_roll: 0.162,
      l_sho_pitch: 0, l_sho_roll: 0.944, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -0.944, r_el: 0.3}
  - duration: 0.625
    pose: halt
    support: both
