# Differences from the parameters of op3.
/**:
  ros__parameters:
    pd.arm.p_gain_sagittal: 1.0
    gait.frequency: 5.0
    safety.stand_speed: 2.0
