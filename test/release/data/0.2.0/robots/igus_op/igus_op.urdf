<?xml version="1.0"?>
<!--
  igus Humanoid Open Platform. Geometry, masses and collision extents: the robot model in
  AIS-Bonn/humanoid_op_ros. The visual shapes are approximations. The joint limits and the places
  of IMU and camera are estimates.
-->
<robot name="igus_op">
  <link name="base_link">
    <inertial>
      <origin xyz="-0.0169 -0.0002 0.0192"/>
      <mass value="1.805"/>
      <inertia ixx="0.01647" ixy="0" ixz="0" iyy="0.01397" iyz="0" izz="0.00643"/>
    </inertial>
    <visual><origin xyz="-0.02 0 0.0725"/><geometry><box size="0.13 0.184 0.125"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="-0.02 0 -0.0375"/><geometry><box size="0.1 0.15 0.095"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="0.0465 0 0.085"/><geometry><box size="0.003 0.08 0.05"/></geometry><material name="colour_1a73d9ff"><color rgba="0.1 0.45 0.85 1"/></material></visual>
    <collision><origin xyz="-0.0225 0 0.039"/><geometry><box size="0.139 0.19 0.262"/></geometry></collision>
  </link>
  <joint name="left_hip_yaw" type="revolute">
    <parent link="base_link"/>
    <child link="left_hip_yaw_link"/>
    <origin xyz="-0.02025 0.055 -0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.9" upper="1.3" effort="10" velocity="5.76"/>
  </joint>
  <link name="left_hip_yaw_link">
    <inertial>
      <origin xyz="0 0 -0.0138"/>
      <mass value="0.073"/>
      <inertia ixx="2.7e-05" ixy="0" ixz="0" iyy="0.000115" iyz="0" izz="0.000107"/>
    </inertial>
    <visual><origin xyz="0 0 -0.01"/><geometry><cylinder radius="0.025" length="0.02"/></geometry><material name="colour_b8bdc4ff"><color rgba="0.72 0.74 0.77 1"/></material></visual>
  </link>
  <joint name="left_hip_roll" type="revolute">
    <parent link="left_hip_yaw_link"/>
    <child link="left_hip_roll_link"/>
    <origin xyz="0.0231 0 -0.0438"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.6" upper="1.1" effort="10" velocity="5.76"/>
  </joint>
  <link name="left_hip_roll_link">
    <inertial>
      <origin xyz="-0.0194 -0.0002 -0.0145"/>
      <mass value="0.359"/>
      <inertia ixx="0.000154" ixy="0" ixz="0" iyy="0.00033" iyz="0" izz="0.000278"/>
    </inertial>
    <visual><origin xyz="-0.0215 0 -0.0135"/><geometry><box size="0.087 0.044 0.063"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="left_hip_pitch" type="revolute">
    <parent link="left_hip_roll_link"/>
    <child link="left_hip_pitch_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.9" upper="1" effort="10" velocity="5.76"/>
  </joint>
  <link name="left_hip_pitch_link">
    <inertial>
      <origin xyz="0.0039 -0.0002 -0.1495"/>
      <mass value="0.383"/>
      <inertia ixx="0.002112" ixy="0" ixz="0" iyy="0.002004" iyz="0" izz="0.000262"/>
    </inertial>
    <visual><origin xyz="0.0035 0 -0.095"/><geometry><box size="0.077 0.076 0.16"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="0 0 -0.2" rpy="1.570796327 0 0"/><geometry><cylinder radius="0.028" length="0.07"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
    <collision><origin xyz="-0.0125 -0.0005 -0.087"/><geometry><box size="0.117 0.093 0.218"/></geometry></collision>
  </link>
  <joint name="left_knee" type="revolute">
    <parent link="left_hip_pitch_link"/>
    <child link="left_knee_link"/>
    <origin xyz="0 0 -0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.1" upper="2.6" effort="10" velocity="5.76"/>
  </joint>
  <link name="left_knee_link">
    <inertial>
      <origin xyz="-0.0034 0 -0.1047"/>
      <mass value="0.205"/>
      <inertia ixx="0.001148" ixy="0" ixz="0" iyy="0.001039" iyz="0" izz="0.000187"/>
    </inertial>
    <visual><origin xyz="0.0015 0.001 -0.1075"/><geometry><box size="0.063 0.066 0.165"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <collision><origin xyz="-0.0095 0.002 -0.0995"/><geometry><box size="0.089 0.068 0.235"/></geometry></collision>
  </link>
  <joint name="left_ankle_pitch" type="revolute">
    <parent link="left_knee_link"/>
    <child link="left_ankle_pitch_link"/>
    <origin xyz="0.0055 0 -0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.4" upper="1" effort="10" velocity="5.76"/>
  </joint>
  <link name="left_ankle_pitch_link">
    <inertial>
      <origin xyz="-0.0194 -0.0002 0.0145"/>
      <mass value="0.359"/>
      <inertia ixx="0.000154" ixy="0" ixz="0" iyy="0.00033" iyz="0" izz="0.000279"/>
    </inertial>
    <visual><origin xyz="-0.0215 0 0.0135"/><geometry><box size="0.087 0.044 0.063"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="left_ankle_roll" type="revolute">
    <parent link="left_ankle_pitch_link"/>
    <child link="left_ankle_roll_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.9" upper="0.8" effort="10" velocity="5.76"/>
  </joint>
  <link name="left_ankle_roll_link">
    <inertial>
      <origin xyz="0.0036 0.0081 -0.0309"/>
      <mass value="0.149"/>
      <inertia ixx="0.000185" ixy="0" ixz="0" iyy="0.000605" iyz="0" izz="0.000753"/>
    </inertial>
    <visual><origin xyz="0.025 0.011 -0.0334"/><geometry><box size="0.214 0.132 0.01"/></geometry><material name="colour_1a73d9ff"><color rgba="0.1 0.45 0.85 1"/></material></visual>
    <visual><origin xyz="-0.0175 0 -0.0195"/><geometry><box size="0.105 0.03 0.019"/></geometry><material name="colour_b8bdc4ff"><color rgba="0.72 0.74 0.77 1"/></material></visual>
    <collision><origin xyz="0.025 0.011 -0.0334"/><geometry><box size="0.214 0.132 0.01"/></geometry></collision>
  </link>
  <joint name="l_sole_frame" type="fixed">
    <parent link="left_ankle_roll_link"/>
    <child link="l_sole"/>
    <origin xyz="0.025 0.011 -0.0384"/>
  </joint>
  <link name="l_sole"/>
  <joint name="left_shoulder_pitch" type="revolute">
    <parent link="base_link"/>
    <child link="left_shoulder_pitch_link"/>
    <origin xyz="-0.0205 0.0745 0.1075"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.8" upper="2.8" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="left_shoulder_pitch_link">
    <inertial>
      <origin xyz="0 0.0146 0"/>
      <mass value="0.025"/>
      <inertia ixx="7e-06" ixy="0" ixz="0" iyy="1.2e-05" iyz="0" izz="1.4e-05"/>
    </inertial>
    <visual><origin xyz="0 0.025 0" rpy="1.570796327 0 0"/><geometry><cylinder radius="0.022" length="0.03"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="left_shoulder_roll" type="revolute">
    <parent link="left_shoulder_pitch_link"/>
    <child link="left_shoulder_roll_link"/>
    <origin xyz="0 0.048 -0.01"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.15" upper="2.8" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="left_shoulder_roll_link">
    <inertial>
      <origin xyz="0.0014 0.0002 -0.0495"/>
      <mass value="0.258"/>
      <inertia ixx="0.000819" ixy="0" ixz="0" iyy="0.000799" iyz="0" izz="0.000125"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.038"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="0.008 0 -0.075"/><geometry><box size="0.06 0.052 0.15"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <collision><origin xyz="0.011 -0.0005 -0.073"/><geometry><box size="0.09 0.079 0.226"/></geometry></collision>
  </link>
  <joint name="left_elbow" type="revolute">
    <parent link="left_shoulder_roll_link"/>
    <child link="left_elbow_link"/>
    <origin xyz="0.027 0 -0.159"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.4" upper="0.2" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="left_elbow_link">
    <inertial>
      <origin xyz="0.0017 0 -0.0591"/>
      <mass value="0.235"/>
      <inertia ixx="0.001166" ixy="0" ixz="0" iyy="0.001175" iyz="0" izz="9.7e-05"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.570796327 0 0"/><geometry><cylinder radius="0.026" length="0.058"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
    <visual><origin xyz="0 -0.002 -0.122"/><geometry><box size="0.05 0.044 0.204"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <collision><origin xyz="0.002 -0.004 -0.095"/><geometry><box size="0.082 0.052 0.258"/></geometry></collision>
  </link>
  <joint name="l_hand_frame" type="fixed">
    <parent link="left_elbow_link"/>
    <child link="l_hand"/>
    <origin xyz="0 0 -0.224"/>
  </joint>
  <link name="l_hand"/>
  <joint name="right_hip_yaw" type="revolute">
    <parent link="base_link"/>
    <child link="right_hip_yaw_link"/>
    <origin xyz="-0.02025 -0.055 -0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.3" upper="0.9" effort="10" velocity="5.76"/>
  </joint>
  <link name="right_hip_yaw_link">
    <inertial>
      <origin xyz="0 0 -0.0138"/>
      <mass value="0.073"/>
      <inertia ixx="2.7e-05" ixy="0" ixz="0" iyy="0.000115" iyz="0" izz="0.000107"/>
    </inertial>
    <visual><origin xyz="0 0 -0.01"/><geometry><cylinder radius="0.025" length="0.02"/></geometry><material name="colour_b8bdc4ff"><color rgba="0.72 0.74 0.77 1"/></material></visual>
  </link>
  <joint name="right_hip_roll" type="revolute">
    <parent link="right_hip_yaw_link"/>
    <child link="right_hip_roll_link"/>
    <origin xyz="0.0231 0 -0.0438"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.1" upper="0.6" effort="10" velocity="5.76"/>
  </joint>
  <link name="right_hip_roll_link">
    <inertial>
      <origin xyz="-0.0194 0.0002 -0.0145"/>
      <mass value="0.359"/>
      <inertia ixx="0.000154" ixy="0" ixz="0" iyy="0.00033" iyz="0" izz="0.000278"/>
    </inertial>
    <visual><origin xyz="-0.0215 0 -0.0135"/><geometry><box size="0.087 0.044 0.063"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="right_hip_pitch" type="revolute">
    <parent link="right_hip_roll_link"/>
    <child link="right_hip_pitch_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.9" upper="1" effort="10" velocity="5.76"/>
  </joint>
  <link name="right_hip_pitch_link">
    <inertial>
      <origin xyz="0.0039 0.0002 -0.1495"/>
      <mass value="0.383"/>
      <inertia ixx="0.002112" ixy="0" ixz="0" iyy="0.002004" iyz="0" izz="0.000262"/>
    </inertial>
    <visual><origin xyz="0.0035 0 -0.095"/><geometry><box size="0.077 0.076 0.16"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="0 0 -0.2" rpy="1.570796327 0 0"/><geometry><cylinder radius="0.028" length="0.07"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
    <collision><origin xyz="-0.0125 0.0005 -0.087"/><geometry><box size="0.117 0.093 0.218"/></geometry></collision>
  </link>
  <joint name="right_knee" type="revolute">
    <parent link="right_hip_pitch_link"/>
    <child link="right_knee_link"/>
    <origin xyz="0 0 -0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.1" upper="2.6" effort="10" velocity="5.76"/>
  </joint>
  <link name="right_knee_link">
    <inertial>
      <origin xyz="-0.0034 0 -0.1047"/>
      <mass value="0.205"/>
      <inertia ixx="0.001148" ixy="0" ixz="0" iyy="0.001039" iyz="0" izz="0.000187"/>
    </inertial>
    <visual><origin xyz="0.0015 -0.001 -0.1075"/><geometry><box size="0.063 0.066 0.165"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <collision><origin xyz="-0.0095 -0.002 -0.0995"/><geometry><box size="0.089 0.068 0.235"/></geometry></collision>
  </link>
  <joint name="right_ankle_pitch" type="revolute">
    <parent link="right_knee_link"/>
    <child link="right_ankle_pitch_link"/>
    <origin xyz="0.0055 0 -0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.4" upper="1" effort="10" velocity="5.76"/>
  </joint>
  <link name="right_ankle_pitch_link">
    <inertial>
      <origin xyz="-0.0194 0.0002 0.0145"/>
      <mass value="0.359"/>
      <inertia ixx="0.000154" ixy="0" ixz="0" iyy="0.00033" iyz="0" izz="0.000279"/>
    </inertial>
    <visual><origin xyz="-0.0215 0 0.0135"/><geometry><box size="0.087 0.044 0.063"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="right_ankle_roll" type="revolute">
    <parent link="right_ankle_pitch_link"/>
    <child link="right_ankle_roll_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.8" upper="0.9" effort="10" velocity="5.76"/>
  </joint>
  <link name="right_ankle_roll_link">
    <inertial>
      <origin xyz="0.0036 -0.0081 -0.0309"/>
      <mass value="0.149"/>
      <inertia ixx="0.000185" ixy="0" ixz="0" iyy="0.000605" iyz="0" izz="0.000753"/>
    </inertial>
    <visual><origin xyz="0.025 -0.011 -0.0334"/><geometry><box size="0.214 0.132 0.01"/></geometry><material name="colour_1a73d9ff"><color rgba="0.1 0.45 0.85 1"/></material></visual>
    <visual><origin xyz="-0.0175 0 -0.0195"/><geometry><box size="0.105 0.03 0.019"/></geometry><material name="colour_b8bdc4ff"><color rgba="0.72 0.74 0.77 1"/></material></visual>
    <collision><origin xyz="0.025 -0.011 -0.0334"/><geometry><box size="0.214 0.132 0.01"/></geometry></collision>
  </link>
  <joint name="r_sole_frame" type="fixed">
    <parent link="right_ankle_roll_link"/>
    <child link="r_sole"/>
    <origin xyz="0.025 -0.011 -0.0384"/>
  </joint>
  <link name="r_sole"/>
  <joint name="right_shoulder_pitch" type="revolute">
    <parent link="base_link"/>
    <child link="right_shoulder_pitch_link"/>
    <origin xyz="-0.0205 -0.0745 0.1075"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.8" upper="2.8" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="right_shoulder_pitch_link">
    <inertial>
      <origin xyz="0 -0.0146 0"/>
      <mass value="0.025"/>
      <inertia ixx="7e-06" ixy="0" ixz="0" iyy="1.2e-05" iyz="0" izz="1.4e-05"/>
    </inertial>
    <visual><origin xyz="0 -0.025 0" rpy="1.570796327 0 0"/><geometry><cylinder radius="0.022" length="0.03"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="right_shoulder_roll" type="revolute">
    <parent link="right_shoulder_pitch_link"/>
    <child link="right_shoulder_roll_link"/>
    <origin xyz="0 -0.048 -0.01"/>
    <axis xyz="1 0 0"/>
    <limit lower="-2.8" upper="0.15" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="right_shoulder_roll_link">
    <inertial>
      <origin xyz="0.0014 -0.0002 -0.0495"/>
      <mass value="0.258"/>
      <inertia ixx="0.000819" ixy="0" ixz="0" iyy="0.000799" iyz="0" izz="0.000125"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.038"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="0.008 0 -0.075"/><geometry><box size="0.06 0.052 0.15"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <collision><origin xyz="0.011 0.0005 -0.073"/><geometry><box size="0.09 0.079 0.226"/></geometry></collision>
  </link>
  <joint name="right_elbow" type="revolute">
    <parent link="right_shoulder_roll_link"/>
    <child link="right_elbow_link"/>
    <origin xyz="0.027 0 -0.159"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.4" upper="0.2" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="right_elbow_link">
    <inertial>
      <origin xyz="0.0017 0 -0.0591"/>
      <mass value="0.235"/>
      <inertia ixx="0.001166" ixy="0" ixz="0" iyy="0.001175" iyz="0" izz="9.7e-05"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.570796327 0 0"/><geometry><cylinder radius="0.026" length="0.058"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
    <visual><origin xyz="0 0.002 -0.122"/><geometry><box size="0.05 0.044 0.204"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <collision><origin xyz="0.002 0.004 -0.095"/><geometry><box size="0.082 0.052 0.258"/></geometry></collision>
  </link>
  <joint name="r_hand_frame" type="fixed">
    <parent link="right_elbow_link"/>
    <child link="r_hand"/>
    <origin xyz="0 0 -0.224"/>
  </joint>
  <link name="r_hand"/>
  <joint name="neck_yaw" type="revolute">
    <parent link="base_link"/>
    <child link="neck_yaw_link"/>
    <origin xyz="-0.0285 0 0.1365"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.2" upper="2.2" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="neck_yaw_link">
    <inertial>
      <origin xyz="0 0.0006 0.0332"/>
      <mass value="0.156"/>
      <inertia ixx="7.6e-05" ixy="0" ixz="0" iyy="6.3e-05" iyz="0" izz="3.8e-05"/>
    </inertial>
    <visual><origin xyz="0 0 0.025"/><geometry><cylinder radius="0.022" length="0.06"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
  </link>
  <joint name="head_pitch" type="revolute">
    <parent link="neck_yaw_link"/>
    <child link="head_pitch_link"/>
    <origin xyz="0 0 0.0505"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.8" upper="0.9" effort="7.3" velocity="8.17"/>
  </joint>
  <link name="head_pitch_link">
    <inertial>
      <origin xyz="0.0144 0.0006 0.0699"/>
      <mass value="0.407"/>
      <inertia ixx="0.001475" ixy="0" ixz="0" iyy="0.001636" iyz="0" izz="0.001742"/>
    </inertial>
    <visual><origin xyz="0.004 0 0.068"/><geometry><sphere radius="0.078"/></geometry><material name="colour_ededebff"><color rgba="0.93 0.93 0.92 1"/></material></visual>
    <visual><origin xyz="0.068 0.03 0.08"/><geometry><sphere radius="0.016"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
    <visual><origin xyz="0.068 -0.03 0.08"/><geometry><sphere radius="0.016"/></geometry><material name="colour_292b30ff"><color rgba="0.16 0.17 0.19 1"/></material></visual>
    <collision><origin xyz="0.004 0 0.0665"/><geometry><box size="0.156 0.158 0.163"/></geometry></collision>
  </link>
  <joint name="camera_frame" type="fixed">
    <parent link="head_pitch_link"/>
    <child link="camera_link"/>
    <origin xyz="0.082 0 0.08"/>
  </joint>
  <link name="camera_link"/>
  <joint name="imu_frame" type="fixed">
    <parent link="base_link"/>
    <child link="imu_link"/>
    <origin xyz="-0.017 0 0.019"/>
  </joint>
  <link name="imu_link"/>
</robot>
