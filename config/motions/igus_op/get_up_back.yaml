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
      left_hip_roll: 0.059, left_hip_pitch: -0.631, left_knee: 1.268, left_ankle_pitch: -0.815, left_ankle_roll: -0.029,
      right_hip_roll: -0.059, right_hip_pitch: -0.631, right_knee: 1.268, right_ankle_pitch: -0.815, right_ankle_roll: 0.029,
      left_shoulder_pitch: -0.065, left_shoulder_roll: 2.205, left_elbow: -2.058,
      right_shoulder_pitch: -0.065, right_shoulder_roll: -2.205, right_elbow: -2.058,
      head_pitch: 0.5}
  - duration: 0.406
    joints: {
      left_hip_pitch: -1.88, left_knee: 2.122, left_ankle_pitch: -1.38,
      right_hip_pitch: -1.88, right_knee: 2.122, right_ankle_pitch: -1.38,
      left_shoulder_pitch: 1.586, left_shoulder_roll: 1.435, left_elbow: -0.663,
      right_shoulder_pitch: 1.586, right_shoulder_roll: -1.435, right_elbow: -0.663}
  - duration: 0.496
    trunk_pitch: -1.51
    joints: {
      left_hip_pitch: -0.518, left_knee: 1.339, left_ankle_pitch: -1.334,
      right_hip_pitch: -0.518, right_knee: 1.339, right_ankle_pitch: -1.334,
      left_shoulder_pitch: 2.78, left_shoulder_roll: 0.801, left_elbow: 0.18,
      right_shoulder_pitch: 2.78, right_shoulder_roll: -0.801, right_elbow: 0.18}
  - duration: 0.557
    trunk_pitch: -1.2
    joints: {
      left_hip_pitch: 0.307, left_knee: 1.939, left_ankle_pitch: -1.38,
      right_hip_pitch: 0.307, right_knee: 1.939, right_ankle_pitch: -1.38,
      left_shoulder_pitch: 0.258, left_shoulder_roll: 0.396, left_elbow: -1.148,
      right_shoulder_pitch: 0.258, right_shoulder_roll: -0.396, right_elbow: -1.148}
  - duration: 0.841
    pose: halt
    support: both
