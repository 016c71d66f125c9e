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
      left_hip_pitch: -1.094,
      right_hip_pitch: 0.006,
      left_shoulder_pitch: -1.008,
      right_shoulder_pitch: 1.192}
  - duration: 0.539
    pose: halt
