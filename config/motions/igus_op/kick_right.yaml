format: 1
description: "A forward kick, made by `make kicks`."
starts_from: [standing]
ends: standing
mirror: kick_left
effort: 2
balance: true
keyframes:
  - duration: 0.944
    support: left
    planted: true
    joints: {
      left_hip_yaw: 0.004, left_hip_roll: 0.028, left_hip_pitch: -0.481, left_knee: 0.805, left_ankle_pitch: -0.474, left_ankle_roll: 0.091,
      left_shoulder_pitch: 0, left_shoulder_roll: 0.35, left_elbow: -0.8,
      right_shoulder_pitch: 0, right_shoulder_roll: -0.35, right_elbow: -0.8}
  - duration: 0.674
    joints: {
      left_hip_yaw: 0.09, left_hip_roll: -0.052, left_hip_pitch: -0.476, left_knee: 0.754, left_ankle_pitch: -0.489, left_ankle_roll: 0.153,
      right_hip_yaw: 0.1, right_hip_roll: -0.102, right_hip_pitch: -0.3, right_knee: 2.1, right_ankle_pitch: -1.2, right_ankle_roll: 0.222,
      left_shoulder_pitch: 0.3, left_shoulder_roll: 0.35, left_elbow: -0.8,
      right_shoulder_pitch: -0.3, right_shoulder_roll: -0.35, right_elbow: -0.8}
  - duration: 0.378
    pause: 0.135
    joints: {
      left_hip_yaw: -0.1, left_hip_roll: -0.012, left_hip_pitch: -0.483, left_knee: 0.77, left_ankle_pitch: -0.325, left_ankle_roll: 0.137,
      right_hip_yaw: -0.1, right_hip_roll: -0.102, right_hip_pitch: -1.55, right_knee: 0.6, right_ankle_pitch: -0.3, right_ankle_roll: 0.222,
      left_shoulder_pitch: -0.3, left_shoulder_roll: 0.35, left_elbow: -0.8,
      right_shoulder_pitch: 0.3, right_shoulder_roll: -0.35, right_elbow: -0.8}
  - duration: 0.539
    joints: {
      left_hip_yaw: -0.005, left_hip_roll: -0.036, left_hip_pitch: -0.498, left_knee: 0.771, left_ankle_pitch: -0.423, left_ankle_roll: 0.157,
      right_hip_yaw: 0, right_hip_roll: -0.102, right_hip_pitch: -0.9, right_knee: 1.4, right_ankle_pitch: -0.65, right_ankle_roll: 0.222,
      left_shoulder_pitch: 0, left_shoulder_roll: 0.35, left_elbow: -0.8,
      right_shoulder_pitch: 0, right_shoulder_roll: -0.35, right_elbow: -0.8}
  - duration: 0.337
    support: left
    planted: true
    joints: {
      left_hip_yaw: 0.004, left_hip_roll: 0.028, left_hip_pitch: -0.481, left_knee: 0.805, left_ankle_pitch: -0.474, left_ankle_roll: 0.091,
      left_shoulder_pitch: 0, left_shoulder_roll: 0.35, left_elbow: -0.8,
      right_shoulder_pitch: 0, right_shoulder_roll: -0.35, right_elbow: -0.8}
  - duration: 0.944
    pose: halt
    support: both
