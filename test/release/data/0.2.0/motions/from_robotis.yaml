format: 1
description: "Page 1 of a ROBOTIS action file: nod"
starts_from: [standing]
ends: standing
effort: 1.3
approach_speed: 1.5
keyframes:
  - duration: 0.48
    pause: 0.24
    joints: {
      head_pan: 0.233, head_tilt: 0.393}
  - duration: 0.56
    joints: {
      head_tilt: -0.393}
  - duration: 0.48
    pause: 0.24
    joints: {
      head_pan: 0.233, head_tilt: 0.393}
  - duration: 0.56
    joints: {
      head_tilt: -0.393}
