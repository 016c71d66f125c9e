format: 1
description: Squats and leans on its hands. When it is limp, those and the end stops of its legs bear it.
starts_from: [standing]
ends: holding
effort: 1.5
balance: true
keyframes:
  - duration: 2.6
    pause: 0.3
    joints: {
      left_hip_yaw: 0, left_hip_roll: 0.08, left_hip_pitch: -1.62, left_knee: 2.56, left_ankle_pitch: -1.36, left_ankle_roll: -0.08,
      right_hip_yaw: 0, right_hip_roll: -0.08, right_hip_pitch: -1.62, right_knee: 2.56, right_ankle_pitch: -1.36, right_ankle_roll: 0.08,
      left_shoulder_pitch: -0.55, left_shoulder_roll: 0.3, left_elbow: 0.15,
      right_shoulder_pitch: -0.55, right_shoulder_roll: -0.3, right_elbow: 0.15}
