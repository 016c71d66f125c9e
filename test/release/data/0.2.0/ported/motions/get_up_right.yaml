format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [right]
ends: holding
effort: 2
approach_speed: 4.1
keyframes:
  - duration: 0.4
    pause: 0.3
    joints: {
      l_hip_pitch: -0.084,
      r_hip_pitch: 1.184,
      l_sho_pitch: -0.037,
      r_sho_pitch: 0.637}
  - duration: 0.4
    pose: halt
