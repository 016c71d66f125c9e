# Differences from the parameters of op3.
# Safety limits are not saved. To keep one, add it below:
# safety.stand_speed: 2.0
/**:
  ros__parameters:
    pd.arm.p_gain_sagittal: 1.0
    gait.frequency: 5.0
    motion.auto_get_up: true
