format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [left]
ends: holding
effort: 2
approach_speed: 3.8
keyframes:
  - duration: 0.4
    pause: 0.3
    joints: {
      l_hip_pitch: -1.213,
      r_hip_pitch: 0.113,
      l_sho_pitch: -0.175,
      r_sho_pitch: 0.175}
  - duration: 0.4
    pose: halt
