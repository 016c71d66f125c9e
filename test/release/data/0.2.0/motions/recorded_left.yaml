format: 1
starts_from: [standing]
ends: standing
mirror: recorded_right
approach_speed: 1
keyframes:
  - duration: 1
    joints: {
      l_sho_pitch: -0.321, l_sho_roll: 1.213, l_el: -1}
  - duration: 0.5
    pause: 0.3
    joints: {
      l_sho_pitch: -0.321, l_sho_roll: 1.213, l_el: -0.4}
