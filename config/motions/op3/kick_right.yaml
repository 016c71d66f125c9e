format: 1
description: "A forward kick, made by `make kicks`."
starts_from: [standing]
ends: standing
mirror: kick_left
effort: 2
balance: true
keyframes:
  - duration: 0.722
    support: left
    planted: true
    joints: {
      l_hip_yaw: -0.01, l_hip_roll: -0.096, l_hip_pitch: -0.906, l_knee: 1.531, l_ank_pitch: 0.729, l_ank_roll: 0.151,
      l_sho_pitch: 0, l_sho_roll: 1.04, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -1.04, r_el: 0.3}
  - duration: 0.514
    joints: {
      l_hip_yaw: -0.208, l_hip_roll: 0.097, l_hip_pitch: -1.331, l_knee: 1.445, l_ank_pitch: 0.558, l_ank_roll: 0.251,
      r_hip_yaw: -0.236, r_hip_roll: 0.638, r_hip_pitch: 0.69, r_knee: -1.67, r_ank_pitch: -0.969, r_ank_roll: 0.886,
      l_sho_pitch: 0.666, l_sho_roll: 1.04, l_el: -0.3,
      r_sho_pitch: 0.666, r_sho_roll: -1.04, r_el: 0.3}
  - duration: 0.404
    pause: 0.057
    joints: {
      l_hip_yaw: 0.235, l_hip_roll: -0.095, l_hip_pitch: -0.783, l_knee: 1.514, l_ank_pitch: 0.672, l_ank_roll: 0.145,
      r_hip_yaw: 0.236, r_hip_roll: 0.638, r_hip_pitch: 1.721, r_knee: -0.302, r_ank_pitch: -1.595, r_ank_roll: 0.886,
      l_sho_pitch: -0.666, l_sho_roll: 1.04, l_el: -0.3,
      r_sho_pitch: -0.666, r_sho_roll: -1.04, r_el: 0.3}
  - duration: 0.401
    joints: {
      l_hip_yaw: 0.003, l_hip_roll: 0.03, l_hip_pitch: -0.905, l_knee: 1.453, l_ank_pitch: 0.652, l_ank_roll: 0.278,
      r_hip_yaw: 0, r_hip_roll: 0.638, r_hip_pitch: 0.853, r_knee: -1.4, r_ank_pitch: -0.65, r_ank_roll: 0.886,
      l_sho_pitch: 0, l_sho_roll: 1.04, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -1.04, r_el: 0.3}
  - duration: 0.305
    support: left
    planted: true
    joints: {
      l_hip_yaw: -0.01, l_hip_roll: -0.096, l_hip_pitch: -0.906, l_knee: 1.531, l_ank_pitch: 0.729, l_ank_roll: 0.151,
      l_sho_pitch: 0, l_sho_roll: 1.04, l_el: -0.3,
      r_sho_pitch: 0, r_sho_roll: -1.04, r_el: 0.3}
  - duration: 0.666
    pose: halt
    support: both
