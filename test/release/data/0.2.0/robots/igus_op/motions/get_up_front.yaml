format: 1
description: "Found in simulation by `tiltphase motion find-get-up`."
starts_from: [front]
ends: standing
effort: 2
approach_speed: 5.4
balance: true
keyframes:
  - duration: 0.3
    pause: 0.08
    joints: {
      left_hip_roll: 0.06, left_hip_pitch: 0.665, left_knee: 0.196, left_ankle_pitch: -1.38, left_ankle_roll: -0.035,
      right_hip_roll: -0.06, right_hip_pitch: 0.665, right_knee: 0.196, right_ankle_pitch: -1.38, right_ankle_roll: 0.035,
      left_shoulder_pitch: 0.934, left_shoulder_roll: 2.714, left_elbow: -0.092,
      right_shoulder_pitch: 0.934, right_shoulder_roll: -2.714, right_elbow: -0.092,
      head_pitch: -0.5}
  - duration: 1.018
    trunk_pitch: 0.77
    joints: {
      left_hip_pitch: -1.88, left_knee: 2.58, left_ankle_pitch: -1.38,
      right_hip_pitch: -1.88, right_knee: 2.58, right_ankle_pitch: -1.38,
      left_shoulder_pitch: 1.456, left_shoulder_roll: 2.78, left_elbow: -0.484,
      right_shoulder_pitch: 1.456, right_shoulder_roll: -2.78, right_elbow: -0.484}
  - duration: 0.209
    trunk_pitch: 0.71
    joints: {
      left_hip_pitch: -1.88, left_knee: 2.06, left_ankle_pitch: -0.888,
      right_hip_pitch: -1.88, right_knee: 2.06, right_ankle_pitch: -0.888,
      left_shoulder_pitch: 1.203, left_shoulder_roll: 2.016, left_elbow: -1.14,
      right_shoulder_pitch: 1.203, right_shoulder_roll: -2.016, right_elbow: -1.14}
  - duration: 0.433
    pose: halt
    support: both
