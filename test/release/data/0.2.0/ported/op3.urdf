<?xml version="1.0"?>
<robot name="op3">
  <link name="base_link">
    <inertial>
      <origin xyz="-0.01511 0.00013 0.09432" />
      <mass value="1.414667654" />
      <inertia ixx="0.003569999714" ixy="5.997198e-06" ixz="-4.4622506e-05" iyy="0.003113290039" iyz="-6.18592e-07" izz="0.003327092236" />
    </inertial>
    <visual>
      <origin xyz="-0.0081 0 0.1165" />
      <geometry>
        <box size="0.085 0.105 0.075" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0121 0 0.0565" />
      <geometry>
        <box size="0.075 0.11 0.046" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0359 0 0.1185" />
      <geometry>
        <box size="0.006 0.07 0.045" />
      </geometry>
      <material name="colour_1a73d9ff">
        <color rgba="0.1 0.45 0.85 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0601 0 0.0985" />
      <geometry>
        <box size="0.022 0.09 0.09" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="-0.0161 0 0.0945" />
      <geometry>
        <box size="0.108 0.11 0.12" />
      </geometry>
    </collision>
  </link>
  <joint name="l_hip_yaw" type="revolute">
    <parent link="base_link" />
    <child link="l_hip_yaw_link" />
    <origin xyz="-0.0001 0.035 0.0285" />
    <axis xyz="0 0 -1" />
    <limit lower="-1.3" upper="0.9" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_hip_yaw_link">
    <inertial>
      <origin xyz="-0.00157 0 -0.00774" />
      <mass value="0.01238232612" />
      <inertia ixx="1.583176e-06" ixy="0" ixz="1.0485e-08" iyy="4.508383e-06" iyz="0" izz="4.31966e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.003" />
      <geometry>
        <cylinder radius="0.013" length="0.014" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.003" />
      <geometry>
        <cylinder radius="0.013" length="0.014" />
      </geometry>
    </collision>
  </link>
  <joint name="l_hip_roll" type="revolute">
    <parent link="l_hip_yaw_link" />
    <child link="l_hip_roll_link" />
    <origin xyz="-0.024 0 -0.0285" />
    <axis xyz="-1 0 0" />
    <limit lower="-1.1" upper="0.6" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_hip_roll_link">
    <inertial>
      <origin xyz="0.00388 0.00028 -0.01214" />
      <mass value="0.1875277604" />
      <inertia ixx="4.8868774e-05" ixy="-1.058946e-06" ixz="-1.373484e-06" iyy="0.000131298789" iyz="-6.2908e-08" izz="0.000113831427" />
    </inertial>
    <visual>
      <origin xyz="0.008 0 -0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.008 0 -0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
    </collision>
  </link>
  <joint name="l_hip_pitch" type="revolute">
    <parent link="l_hip_roll_link" />
    <child link="l_hip_pitch_link" />
    <origin xyz="0.0241 0.019 0" />
    <axis xyz="0 1 0" />
    <limit lower="-1.95" upper="1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_hip_pitch_link">
    <inertial>
      <origin xyz="0.00059 -0.01901 -0.08408" />
      <mass value="0.12102387" />
      <inertia ixx="0.000110077936" ixy="-1.0485e-08" ixz="-7.44407e-07" iyy="0.00010078857" iyz="3.701068e-06" izz="2.6138136e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.019 -0.04" />
      <geometry>
        <box size="0.026 0.042 0.08" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 -0.019 -0.098" />
      <geometry>
        <box size="0.03 0.035 0.047" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.0004 -0.0188 -0.0594" />
      <geometry>
        <box size="0.0308 0.0464 0.124" />
      </geometry>
    </collision>
  </link>
  <joint name="l_knee" type="revolute">
    <parent link="l_hip_pitch_link" />
    <child link="l_knee_link" />
    <origin xyz="0 0 -0.11015" />
    <axis xyz="0 1 0" />
    <limit lower="-0.1" upper="2.6" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_knee_link">
    <inertial>
      <origin xyz="0 -0.02151 -0.055" />
      <mass value="0.04209571497" />
      <inertia ixx="3.8950332e-05" ixy="0" ixz="0" iyy="2.8843166e-05" iyz="0" izz="1.5842248e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.019 -0.055" />
      <geometry>
        <box size="0.024 0.044 0.1" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 -0.019 0" rpy="1.570796327 0 0" />
      <geometry>
        <cylinder radius="0.013" length="0.048" />
      </geometry>
      <material name="colour_1a73d9ff">
        <color rgba="0.1 0.45 0.85 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 -0.02 -0.055" />
      <geometry>
        <box size="0.03 0.044 0.115" />
      </geometry>
    </collision>
  </link>
  <joint name="l_ank_pitch" type="revolute">
    <parent link="l_knee_link" />
    <child link="l_ank_pitch_link" />
    <origin xyz="0 0 -0.11" />
    <axis xyz="0 -1 0" />
    <limit lower="-1.2" upper="1.81" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_ank_pitch_link">
    <inertial>
      <origin xyz="-0.02022 -0.01872 0.01214" />
      <mass value="0.1875277604" />
      <inertia ixx="4.8868774e-05" ixy="-1.058946e-06" ixz="1.373484e-06" iyy="0.000131298789" iyz="6.2908e-08" izz="0.000113831427" />
    </inertial>
    <visual>
      <origin xyz="-0.016 -0.019 0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="-0.016 -0.019 0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
    </collision>
  </link>
  <joint name="l_ank_roll" type="revolute">
    <parent link="l_ank_pitch_link" />
    <child link="l_ank_roll_link" />
    <origin xyz="-0.0241 -0.019 0" />
    <axis xyz="1 0 0" />
    <limit lower="-1" upper="0.8" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_ank_roll_link">
    <inertial>
      <origin xyz="0.02373 0.01037 -0.0276" />
      <mass value="0.07270029579" />
      <inertia ixx="4.2294923e-05" ixy="-1.99208e-07" ixz="1.25815e-07" iyy="8.2555831e-05" iyz="1.058946e-06" izz="0.000121401316" />
    </inertial>
    <visual>
      <origin xyz="0.024 0.013 -0.0265" />
      <geometry>
        <box size="0.127 0.056 0.008" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.024 0.0125 -0.0265" />
      <geometry>
        <box size="0.114 0.078 0.008" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.012 0 -0.014" />
      <geometry>
        <box size="0.078 0.024 0.018" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.024 0.013 -0.0265" />
      <geometry>
        <box size="0.127 0.056 0.008" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.024 0.0125 -0.0265" />
      <geometry>
        <box size="0.114 0.078 0.008" />
      </geometry>
    </collision>
  </link>
  <joint name="l_sole_frame" type="fixed">
    <parent link="l_ank_roll_link" />
    <child link="l_sole" />
    <origin xyz="0.024 0.0125 -0.0305" />
  </joint>
  <link name="l_sole" />
  <joint name="r_hip_yaw" type="revolute">
    <parent link="base_link" />
    <child link="r_hip_yaw_link" />
    <origin xyz="-0.0001 -0.035 0.0285" />
    <axis xyz="0 0 -1" />
    <limit lower="-0.9" upper="1.3" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_hip_yaw_link">
    <inertial>
      <origin xyz="-0.00157 0 -0.00774" />
      <mass value="0.01238232612" />
      <inertia ixx="1.583176e-06" ixy="0" ixz="1.0485e-08" iyy="4.508383e-06" iyz="0" izz="4.31966e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.003" />
      <geometry>
        <cylinder radius="0.013" length="0.014" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.003" />
      <geometry>
        <cylinder radius="0.013" length="0.014" />
      </geometry>
    </collision>
  </link>
  <joint name="r_hip_roll" type="revolute">
    <parent link="r_hip_yaw_link" />
    <child link="r_hip_roll_link" />
    <origin xyz="-0.024 0 -0.0285" />
    <axis xyz="-1 0 0" />
    <limit lower="-0.6" upper="1.1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_hip_roll_link">
    <inertial>
      <origin xyz="0.00388 -0.00028 -0.01214" />
      <mass value="0.1875277604" />
      <inertia ixx="4.8868774e-05" ixy="1.058946e-06" ixz="-1.373484e-06" iyy="0.000131298789" iyz="6.2908e-08" izz="0.000113831427" />
    </inertial>
    <visual>
      <origin xyz="0.008 0 -0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.008 0 -0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
    </collision>
  </link>
  <joint name="r_hip_pitch" type="revolute">
    <parent link="r_hip_roll_link" />
    <child link="r_hip_pitch_link" />
    <origin xyz="0.0241 -0.019 0" />
    <axis xyz="0 -1 0" />
    <limit lower="-1" upper="1.95" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_hip_pitch_link">
    <inertial>
      <origin xyz="0.00059 0.01901 -0.08408" />
      <mass value="0.12102387" />
      <inertia ixx="0.000110077936" ixy="1.0485e-08" ixz="-7.44407e-07" iyy="0.00010078857" iyz="-3.701068e-06" izz="2.6138136e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.019 -0.04" />
      <geometry>
        <box size="0.026 0.042 0.08" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0.019 -0.098" />
      <geometry>
        <box size="0.03 0.035 0.047" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.0004 0.0188 -0.0594" />
      <geometry>
        <box size="0.0308 0.0464 0.124" />
      </geometry>
    </collision>
  </link>
  <joint name="r_knee" type="revolute">
    <parent link="r_hip_pitch_link" />
    <child link="r_knee_link" />
    <origin xyz="0 0 -0.11015" />
    <axis xyz="0 -1 0" />
    <limit lower="-2.6" upper="0.1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_knee_link">
    <inertial>
      <origin xyz="0 0.02151 -0.055" />
      <mass value="0.04209571497" />
      <inertia ixx="3.8950332e-05" ixy="0" ixz="0" iyy="2.8843166e-05" iyz="0" izz="1.5842248e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.019 -0.055" />
      <geometry>
        <box size="0.024 0.044 0.1" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0.019 0" rpy="1.570796327 0 0" />
      <geometry>
        <cylinder radius="0.013" length="0.048" />
      </geometry>
      <material name="colour_1a73d9ff">
        <color rgba="0.1 0.45 0.85 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0.02 -0.055" />
      <geometry>
        <box size="0.03 0.044 0.115" />
      </geometry>
    </collision>
  </link>
  <joint name="r_ank_pitch" type="revolute">
    <parent link="r_knee_link" />
    <child link="r_ank_pitch_link" />
    <origin xyz="0 0 -0.11" />
    <axis xyz="0 1 0" />
    <limit lower="-1.81" upper="1.2" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_ank_pitch_link">
    <inertial>
      <origin xyz="-0.02022 0.01872 0.01214" />
      <mass value="0.1875277604" />
      <inertia ixx="4.8868774e-05" ixy="1.058946e-06" ixz="1.373484e-06" iyy="0.000131298789" iyz="-6.2908e-08" izz="0.000113831427" />
    </inertial>
    <visual>
      <origin xyz="-0.016 0.019 0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="-0.016 0.019 0.01" />
      <geometry>
        <box size="0.07 0.034 0.044" />
      </geometry>
    </collision>
  </link>
  <joint name="r_ank_roll" type="revolute">
    <parent link="r_ank_pitch_link" />
    <child link="r_ank_roll_link" />
    <origin xyz="-0.0241 0.019 0" />
    <axis xyz="1 0 0" />
    <limit lower="-0.8" upper="1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_ank_roll_link">
    <inertial>
      <origin xyz="0.02373 -0.01037 -0.0276" />
      <mass value="0.07270029579" />
      <inertia ixx="4.2294923e-05" ixy="1.99208e-07" ixz="1.25815e-07" iyy="8.2555831e-05" iyz="-1.058946e-06" izz="0.000121401316" />
    </inertial>
    <visual>
      <origin xyz="0.024 -0.013 -0.0265" />
      <geometry>
        <box size="0.127 0.056 0.008" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.024 -0.0125 -0.0265" />
      <geometry>
        <box size="0.114 0.078 0.008" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.012 0 -0.014" />
      <geometry>
        <box size="0.078 0.024 0.018" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.024 -0.013 -0.0265" />
      <geometry>
        <box size="0.127 0.056 0.008" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.024 -0.0125 -0.0265" />
      <geometry>
        <box size="0.114 0.078 0.008" />
      </geometry>
    </collision>
  </link>
  <joint name="r_sole_frame" type="fixed">
    <parent link="r_ank_roll_link" />
    <child link="r_sole" />
    <origin xyz="0.024 -0.0125 -0.0305" />
  </joint>
  <link name="r_sole" />
  <joint name="l_sho_pitch" type="revolute">
    <parent link="base_link" />
    <child link="l_sho_pitch_link" />
    <origin xyz="-0.0011 0.06 0.1395" />
    <axis xyz="0 1 0" />
    <limit lower="-2.8" upper="2.8" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_sho_pitch_link">
    <inertial>
      <origin xyz="0 0.00823 -0.00233" />
      <mass value="0.01232990306" />
      <inertia ixx="1.729961e-06" ixy="0" ixz="0" iyy="4.057545e-06" iyz="3.25023e-07" izz="4.162391e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0.005 0" rpy="1.570796327 0 0" />
      <geometry>
        <cylinder radius="0.013" length="0.022" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0.005 0" rpy="1.570796327 0 0" />
      <geometry>
        <cylinder radius="0.013" length="0.022" />
      </geometry>
    </collision>
  </link>
  <joint name="l_sho_roll" type="revolute">
    <parent link="l_sho_pitch_link" />
    <child link="l_sho_roll_link" />
    <origin xyz="0.000454397076 0.0285 -0.01" />
    <axis xyz="-1 0 0" />
    <limit lower="-1.5" upper="1.65" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_sho_roll_link">
    <inertial>
      <origin xyz="0.000105602924 0.04514 0.00028" />
      <mass value="0.1861857301" />
      <inertia ixx="0.00023909108" ixy="-1.0485e-08" ixz="3.1454e-08" iyy="3.1894188e-05" iyz="6.18592e-07" izz="0.000246115769" />
    </inertial>
    <visual>
      <origin xyz="-0.000454397076 0.008 0" />
      <geometry>
        <box size="0.035 0.046 0.029" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.000454397076 0.045 0" />
      <geometry>
        <box size="0.04 0.05 0.022" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.000454397076 0.08 0" />
      <geometry>
        <box size="0.035 0.046 0.029" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.001745602924 0.0452 0.0007" />
      <geometry>
        <box size="0.0424 0.1128 0.03" />
      </geometry>
    </collision>
  </link>
  <joint name="l_el" type="revolute">
    <parent link="l_sho_roll_link" />
    <child link="l_el_link" />
    <origin xyz="0.01854560292 0.0904 -0.0001" />
    <axis xyz="1 0 0" />
    <limit lower="-2.57" upper="2.4" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="l_el_link">
    <inertial>
      <origin xyz="-0.019 0.07033 0.0038" />
      <mass value="0.04326999145" />
      <inertia ixx="6.4962653e-05" ixy="0" ixz="0" iyy="1.2906557e-05" iyz="-3.900275e-06" izz="7.1861527e-05" />
    </inertial>
    <visual>
      <origin xyz="-0.019 0.072 0" />
      <geometry>
        <box size="0.04 0.149 0.016" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="-0.019 0.072 0" />
      <geometry>
        <box size="0.042 0.149 0.03" />
      </geometry>
    </collision>
  </link>
  <joint name="l_hand_frame" type="fixed">
    <parent link="l_el_link" />
    <child link="l_hand" />
    <origin xyz="-0.019 0.07033 0.0038" />
  </joint>
  <link name="l_hand" />
  <joint name="r_sho_pitch" type="revolute">
    <parent link="base_link" />
    <child link="r_sho_pitch_link" />
    <origin xyz="-0.0011 -0.06 0.1395" />
    <axis xyz="0 -1 0" />
    <limit lower="-2.8" upper="2.8" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_sho_pitch_link">
    <inertial>
      <origin xyz="0 -0.00823 -0.00233" />
      <mass value="0.01232990306" />
      <inertia ixx="1.729961e-06" ixy="0" ixz="0" iyy="4.057545e-06" iyz="-3.25023e-07" izz="4.162391e-06" />
    </inertial>
    <visual>
      <origin xyz="0 -0.005 0" rpy="1.570796327 0 0" />
      <geometry>
        <cylinder radius="0.013" length="0.022" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 -0.005 0" rpy="1.570796327 0 0" />
      <geometry>
        <cylinder radius="0.013" length="0.022" />
      </geometry>
    </collision>
  </link>
  <joint name="r_sho_roll" type="revolute">
    <parent link="r_sho_pitch_link" />
    <child link="r_sho_roll_link" />
    <origin xyz="0.000454397076 -0.0285 -0.01" />
    <axis xyz="-1 0 0" />
    <limit lower="-1.65" upper="1.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_sho_roll_link">
    <inertial>
      <origin xyz="0.000105602924 -0.04514 0.00028" />
      <mass value="0.1861857301" />
      <inertia ixx="0.00023909108" ixy="1.0485e-08" ixz="3.1454e-08" iyy="3.1894188e-05" iyz="-6.18592e-07" izz="0.000246115769" />
    </inertial>
    <visual>
      <origin xyz="-0.000454397076 -0.008 0" />
      <geometry>
        <box size="0.035 0.046 0.029" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.000454397076 -0.045 0" />
      <geometry>
        <box size="0.04 0.05 0.022" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.000454397076 -0.08 0" />
      <geometry>
        <box size="0.035 0.046 0.029" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.001745602924 -0.0452 0.0007" />
      <geometry>
        <box size="0.0424 0.1128 0.03" />
      </geometry>
    </collision>
  </link>
  <joint name="r_el" type="revolute">
    <parent link="r_sho_roll_link" />
    <child link="r_el_link" />
    <origin xyz="0.01854560292 -0.0904 -0.0001" />
    <axis xyz="1 0 0" />
    <limit lower="-2.4" upper="2.57" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="r_el_link">
    <inertial>
      <origin xyz="-0.019 -0.07033 0.0038" />
      <mass value="0.04326999145" />
      <inertia ixx="6.4962653e-05" ixy="0" ixz="0" iyy="1.2906557e-05" iyz="3.900275e-06" izz="7.1861527e-05" />
    </inertial>
    <visual>
      <origin xyz="-0.019 -0.072 0" />
      <geometry>
        <box size="0.04 0.149 0.016" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="-0.019 -0.072 0" />
      <geometry>
        <box size="0.042 0.149 0.03" />
      </geometry>
    </collision>
  </link>
  <joint name="r_hand_frame" type="fixed">
    <parent link="r_el_link" />
    <child link="r_hand" />
    <origin xyz="-0.019 -0.07033 0.0038" />
  </joint>
  <link name="r_hand" />
  <joint name="head_pan" type="revolute">
    <parent link="base_link" />
    <child link="head_pan_link" />
    <origin xyz="-0.0011 0 0.165" />
    <axis xyz="0 0 1" />
    <limit lower="-2.2" upper="2.2" effort="1.6" velocity="11.10029404" />
  </joint>
  <link name="head_pan_link">
    <inertial>
      <origin xyz="0.00233 0 0.00823" />
      <mass value="0.01232990306" />
      <inertia ixx="4.162391e-06" ixy="0" ixz="-3.25023e-07" iyy="1.729961e-06" iyz="0" izz="4.057545e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.006" />
      <geometry>
        <cylinder radius="0.012" length="0.035" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0.006" />
      <geometry>
        <cylinder radius="0.012" length="0.035" />
      </geometry>
    </collision>
  </link>
  <joint name="head_tilt" type="revolute">
    <parent link="head_pan_link" />
    <child link="head_tilt_link" />
    <origin xyz="0.01 0.019 0.0285" />
    <axis xyz="0 -1 0" />
    <limit lower="-1.3" upper="1" effort="1.6" velocity="11.10029404" />
  </joint>
  <link name="head_tilt_link">
    <inertial>
      <origin xyz="0.0023 -0.01863 0.0277" />
      <mass value="0.1429157387" />
      <inertia ixx="0.000111262697" ixy="1.15331e-07" ixz="-9.540996e-06" iyy="9.1436296e-05" iyz="8.80707e-07" izz="4.7484805e-05" />
    </inertial>
    <visual>
      <origin xyz="0.002 -0.019 0.028" />
      <geometry>
        <box size="0.056 0.075 0.056" />
      </geometry>
      <material name="colour_b8bdc4ff">
        <color rgba="0.72 0.74 0.77 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.031 -0.019 0.034" rpy="0 1.570796327 0" />
      <geometry>
        <cylinder radius="0.012" length="0.012" />
      </geometry>
      <material name="colour_292b30ff">
        <color rgba="0.16 0.17 0.19 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.03 -0.019 0.034" />
      <geometry>
        <box size="0.003 0.064 0.02" />
      </geometry>
      <material name="colour_1a73d9ff">
        <color rgba="0.1 0.45 0.85 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.006 -0.019 0.0278" />
      <geometry>
        <box size="0.0444 0.094 0.078" />
      </geometry>
    </collision>
  </link>
  <joint name="camera_link_frame" type="fixed">
    <parent link="head_tilt_link" />
    <child link="camera_link" />
    <origin xyz="0.028 -0.019 0.047" />
  </joint>
  <link name="camera_link" />
  <joint name="imu_link_frame" type="fixed">
    <parent link="base_link" />
    <child link="imu_link" />
    <origin xyz="-0.0151 0 0.0945" />
  </joint>
  <link name="imu_link" />
</robot>
