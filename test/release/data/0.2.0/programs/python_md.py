from tiltphase_gait import Biped

biped = Biped("op3", params=[])
positions = [0.0] * len(biped.joint_names)
for cycle in range(500):
    command = biped.step((0.0, 0.0, 0.0), (0.0, 0.0, 9.81), positions)
    positions = command.goals  # in place of your servos
    if cycle == 0:
        biped.stand()
    biped.set_velocity(0.1, 0.0, 0.0)
print(biped.mode)
