format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [left]
ends: holding
effort: 2
approach_speed: 5.4
keyframes:
  - duration: 0.539
    pause: 0.405
    joints: {
      left_hip_pitch: -1.088,
      right_hip_pitch: 0.512,
      left_shoulder_pitch: -0.983,
      right_shoulder_pitch: 1.217}
  - duration: 0.539
    pose: halt
