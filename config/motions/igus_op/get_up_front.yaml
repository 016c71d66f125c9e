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
      left_hip_roll: 0.059, left_hip_pitch: -1.683, left_knee: 0.332, left_ankle_pitch: -1.38, left_ankle_roll: -0.029,
      right_hip_roll: -0.059, right_hip_pitch: -1.683, right_knee: 0.332, right_ankle_pitch: -1.38, right_ankle_roll: 0.029,
      left_shoulder_pitch: 0.217, left_shoulder_roll: 1.487, left_elbow: -2.38,
      right_shoulder_pitch: 0.217, right_shoulder_roll: -1.487, right_elbow: -2.38,
      head_pitch: -0.5}
  - duration: 0.371
    trunk_pitch: 1.79
    joints: {
      left_hip_pitch: -1.08, left_knee: 1.058, left_ankle_pitch: -1.129,
      right_hip_pitch: -1.08, right_knee: 1.058, right_ankle_pitch: -1.129,
      left_shoulder_pitch: -1.167, left_shoulder_roll: 1.705, left_elbow: -2.38,
      right_shoulder_pitch: -1.167, right_shoulder_roll: -1.705, right_elbow: -2.38}
  - duration: 0.663
    trunk_pitch: 0.95
    joints: {
      left_hip_pitch: -1.88, left_knee: 2.58, left_ankle_pitch: -1.301,
      right_hip_pitch: -1.88, right_knee: 2.58, right_ankle_pitch: -1.301,
      left_shoulder_pitch: -1.214, left_shoulder_roll: 0.544, left_elbow: 0.18,
      right_shoulder_pitch: -1.214, right_shoulder_roll: -0.544, right_elbow: 0.18}
  - duration: 0.916
    pose: halt
    support: both
