format: 1
starts_from: [standing]
ends: standing
mirror: wave_right
keyframes:
  - {duration: 0.8, joints: {l_sho_roll: -0.6, l_el: 0.9}}
  - {duration: 0.4, joints: {l_el: 0.2}}
  - {duration: 0.4, pause: 0.2, joints: {l_el: 0.9}}
  - {duration: 0.8, pose: halt}
