format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [back]
ends: standing
effort: 2
approach_speed: 5.4
balance: true
keyframes:
  - duration: 0.3
    pause: 0.08
    joints: {
      left_hip_roll: 0.06, left_hip_pitch: -1.88, left_knee: 1.246, left_ankle_pitch: -1.38, left_ankle_roll: -0.035,
      right_hip_roll: -0.06, right_hip_pitch: -1.88, right_knee: 1.246, right_ankle_pitch: -1.38, right_ankle_roll: 0.035,
      left_shoulder_pitch: 2.465, left_shoulder_roll: 0.98, left_elbow: -2.117,
      right_shoulder_pitch: 2.465, right_shoulder_roll: -0.98, right_elbow: -2.117,
      head_pitch: 0.5}
  - duration: 0.72
    trunk_pitch: -0.89
    joints: {
      left_hip_pitch: -1.283, left_knee: 2.58, left_ankle_pitch: -1.251,
      right_hip_pitch: -1.283, right_knee: 2.58, right_ankle_pitch: -1.251,
      left_shoulder_pitch: 2.227, left_shoulder_roll: 0.354, left_elbow: -1.166,
      right_shoulder_pitch: 2.227, right_shoulder_roll: -0.354, right_elbow: -1.166}
  - duration: 0.488
    trunk_pitch: -0.83
    joints: {
      left_hip_pitch: 0.406, left_knee: 1.839, left_ankle_pitch: -1.38,
      right_hip_pitch: 0.406, right_knee: 1.839, right_ankle_pitch: -1.38,
      left_shoulder_pitch: 1.023, left_shoulder_roll: 0.113, left_elbow: -0.731,
      right_shoulder_pitch: 1.023, right_shoulder_roll: -0.113, right_elbow: -0.731}
  - duration: 0.502
    pose: halt
    support: both
