format: 1
description: "Looks to each side."
starts_from: [standing]
ends: holding
effort: 1.3
approach_speed: 1.5
keyframes:
  - duration: 0.6
    pause: 0.25
    joints: {
      head_pan: -0.698, head_tilt: 0.175}
  - duration: 0.9
    joints: {
      head_pan: 0.698}
