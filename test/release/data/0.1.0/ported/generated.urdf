<?xml version="1.0"?>
<robot name="generated">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.06757912112" />
      <mass value="1.400374021" />
      <inertia ixx="0.002427891225" ixy="0" ixz="0" iyy="0.002013373211" iyz="0" izz="0.001480421478" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.06757912112" rpy="0 1e-12 -5e-12" />
      <geometry>
        <box size="0.06757912112 0.09010549483 0.1126318685" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0.06757912112" rpy="0 1e-12 -5e-12" />
      <geometry>
        <box size="0.06757912112 0.09010549483 0.1126318685" />
      </geometry>
    </collision>
  </link>
  <joint name="shqcxbs" type="revolute">
    <parent link="base_link" />
    <child link="xgctmdw" />
    <origin xyz="-0.01196174625 0.03764084888 0.02703164845" />
    <axis xyz="0 -1e-12 1" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="xgctmdw">
    <inertial>
      <origin xyz="0.01196174625 0 -0.004505274741" />
      <mass value="0.04001068631" />
      <inertia ixx="3.383821e-06" ixy="0" ixz="0" iyy="3.383821e-06" iyz="0" izz="3.383821e-06" />
    </inertial>
    <visual>
      <origin xyz="0.01196174625 0 -0.004505274741" rpy="0 0 -1e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.01196174625 0 -0.004505274741" rpy="0 0 -1e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="fgfnvnb" type="revolute">
    <parent link="xgctmdw" />
    <child link="ffcbnfk" />
    <origin xyz="0.01196174625 0 -0.0150699022" />
    <axis xyz="-1 -2e-12 1e-12" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="ffcbnfk">
    <inertial>
      <origin xyz="0 0 -0.01196174625" />
      <mass value="0.166711193" />
      <inertia ixx="1.4099252e-05" ixy="0" ixz="0" iyy="1.4099252e-05" iyz="0" izz="1.4099252e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01196174625" rpy="4e-12 4e-12 2e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01196174625" rpy="4e-12 4e-12 2e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="qhfbkbg" type="revolute">
    <parent link="ffcbnfk" />
    <child link="vdwfmdm" />
    <origin xyz="0 0.01196174625 -0.01196174625" />
    <axis xyz="-2e-12 1 3e-12" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="vdwfmdm">
    <inertial>
      <origin xyz="0 -0.01196174625 -0.06019526742" />
      <mass value="0.166711193" />
      <inertia ixx="8.6684986e-05" ixy="0" ixz="0" iyy="8.6684986e-05" iyz="0" izz="1.6467927e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.01196174625 -0.05391711847" rpy="6e-12 1e-12 1e-12" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 -0.01196174625 -0.08530786323" rpy="2e-12 0 0" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 -0.01196174625 -0.05391711847" rpy="6e-12 1e-12 1e-12" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.01196174625 -0.08530786323" rpy="2e-12 0 0" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="tggdscg" type="revolute">
    <parent link="vdwfmdm" />
    <child link="xmkmvvt" />
    <origin xyz="0 -0.01196174625 -0.1078342369" />
    <axis xyz="2e-12 -1 -3e-12" />
    <limit lower="-2.6" upper="0.1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="xmkmvvt">
    <inertial>
      <origin xyz="0 0 -0.04697180006" />
      <mass value="0.08335559649" />
      <inertia ixx="3.5988341e-05" ixy="0" ixz="0" iyy="3.5988341e-05" iyz="0" izz="8.530048e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.04697180006" rpy="2e-12 -2e-12 2e-12" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.04697180006" rpy="2e-12 -2e-12 2e-12" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="ztqdmkp" type="revolute">
    <parent link="xmkmvvt" />
    <child link="hbmnptb" />
    <origin xyz="0 0 -0.1174295001" />
    <axis xyz="4e-12 1 3e-12" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="hbmnptb">
    <inertial>
      <origin xyz="0 0 0.006757912112" />
      <mass value="0.166711193" />
      <inertia ixx="1.4099252e-05" ixy="0" ixz="0" iyy="1.4099252e-05" iyz="0" izz="1.4099252e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.006757912112" rpy="2e-12 -3e-12 -2e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0.006757912112" rpy="2e-12 -3e-12 -2e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="hgwxpfd" type="revolute">
    <parent link="hbmnptb" />
    <child link="zbsbsmc" />
    <origin xyz="0 0 -0.003588523874" />
    <axis xyz="-1 1e-12 0" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="zbsbsmc">
    <inertial>
      <origin xyz="0.01351582422 0.006757912112 -0.0178445958" />
      <mass value="0.08335559649" />
      <inertia ixx="3.6354137e-05" ixy="0" ixz="0" iyy="0.000121697269" iyz="0" izz="0.00015741694" />
    </inertial>
    <visual>
      <origin xyz="0.01351582422 0.006757912112 -0.0178445958" rpy="3e-12 -1e-12 -1e-12" />
      <geometry>
        <box size="0.1321894732 0.07202727387 0.006757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.01351582422 0.006757912112 -0.0178445958" rpy="3e-12 -1e-12 -1e-12" />
      <geometry>
        <box size="0.1321894732 0.07202727387 0.006757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="l_sole_frame" type="fixed">
    <parent link="zbsbsmc" />
    <child link="l_sole" />
    <origin xyz="0.01351582422 0.006757912112 -0.02122355186" rpy="3e-12 -1e-12 -4e-12" />
  </joint>
  <link name="l_sole" />
  <joint name="kdhfmmg" type="revolute">
    <parent link="base_link" />
    <child link="mcvbmwv" />
    <origin xyz="0 0.08109494535 0.1126318685" />
    <axis xyz="6e-12 1 0" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="mcvbmwv">
    <inertial>
      <origin xyz="0 0 -0.006757912112" />
      <mass value="0.03334223859" />
      <inertia ixx="3.39792e-06" ixy="0" ixz="0" iyy="3.39792e-06" iyz="0" izz="4.51176e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.006757912112" rpy="3e-12 -2e-12 -7e-12" />
      <geometry>
        <box size="0.009010549483 0.009010549483 0.03378956056" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.006757912112" rpy="3e-12 -2e-12 -7e-12" />
      <geometry>
        <box size="0.009010549483 0.009010549483 0.03378956056" />
      </geometry>
    </collision>
  </link>
  <joint name="xpwnqgs" type="revolute">
    <parent link="mcvbmwv" />
    <child link="pbdwgcq" />
    <origin xyz="0 0 0" />
    <axis xyz="-1 6e-12 0" />
    <limit lower="-0.9292036732" upper="3.1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="pbdwgcq">
    <inertial>
      <origin xyz="0 0.04054747267 0" />
      <mass value="0.1333689544" />
      <inertia ixx="5.4366716e-05" ixy="0" ixz="0" iyy="7.218817e-06" iyz="0" izz="5.4366716e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.04054747267 0" rpy="1.570796327 -1e-12 -7e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0.04054747267 0" rpy="1.570796327 -1e-12 -7e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="fgbckfq" type="revolute">
    <parent link="pbdwgcq" />
    <child link="fxzhgqx" />
    <origin xyz="1e-12 0.08109494535 0" />
    <axis xyz="-2e-12 -6e-12 -1" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="fxzhgqx">
    <inertial>
      <origin xyz="0 0.03153692319 0" />
      <mass value="0.06668447719" />
      <inertia ixx="2.7183358e-05" ixy="0" ixz="0" iyy="3.609409e-06" iyz="0" izz="2.7183358e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.03153692319 0" rpy="1.570796327 5e-12 -6e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0.03153692319 0" rpy="1.570796327 5e-12 -6e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="l_hand_frame" type="fixed">
    <parent link="fxzhgqx" />
    <child link="l_hand" />
    <origin xyz="0 0.03153692319 0" />
  </joint>
  <link name="l_hand" />
  <joint name="btkvgqp" type="revolute">
    <parent link="base_link" />
    <child link="xktvvzv" />
    <origin xyz="-0.01196174625 -0.03764084888 0.02703164845" />
    <axis xyz="2e-12 1e-12 -1" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="xktvvzv">
    <inertial>
      <origin xyz="0.01196174625 0 -0.004505274741" />
      <mass value="0.04001068631" />
      <inertia ixx="3.383821e-06" ixy="0" ixz="0" iyy="3.383821e-06" iyz="0" izz="3.383821e-06" />
    </inertial>
    <visual>
      <origin xyz="0.01196174625 0 -0.004505274741" rpy="1e-12 -1e-12 0" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.01196174625 0 -0.004505274741" rpy="1e-12 -1e-12 0" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="dftvccg" type="revolute">
    <parent link="xktvvzv" />
    <child link="nctxsfq" />
    <origin xyz="0.01196174625 0 -0.0150699022" />
    <axis xyz="-1 -4e-12 -4e-12" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="nctxsfq">
    <inertial>
      <origin xyz="0 0 -0.01196174625" />
      <mass value="0.166711193" />
      <inertia ixx="1.4099252e-05" ixy="0" ixz="0" iyy="1.4099252e-05" iyz="0" izz="1.4099252e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01196174625" rpy="2e-12 -4e-12 4e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01196174625" rpy="2e-12 -4e-12 4e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="dxbhpdw" type="revolute">
    <parent link="nctxsfq" />
    <child link="cptnwbt" />
    <origin xyz="0 -0.01196174625 -0.01196174625" />
    <axis xyz="6e-12 -1 -1e-12" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="cptnwbt">
    <inertial>
      <origin xyz="0 0.01196174625 -0.06019526742" />
      <mass value="0.166711193" />
      <inertia ixx="8.6684986e-05" ixy="0" ixz="0" iyy="8.6684986e-05" iyz="0" izz="1.6467927e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.01196174625 -0.05391711847" rpy="5e-12 -7e-12 4e-12" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0.01196174625 -0.08530786323" rpy="5e-12 -6e-12 4e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0.01196174625 -0.05391711847" rpy="5e-12 -7e-12 4e-12" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0.01196174625 -0.08530786323" rpy="5e-12 -6e-12 4e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="tbksgsg" type="revolute">
    <parent link="cptnwbt" />
    <child link="fphbwvs" />
    <origin xyz="0 0.01196174625 -0.1078342369" />
    <axis xyz="4e-12 -1 -5e-12" />
    <limit lower="-2.6" upper="0.1" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="fphbwvs">
    <inertial>
      <origin xyz="0 0 -0.04697180006" />
      <mass value="0.08335559649" />
      <inertia ixx="3.5988341e-05" ixy="0" ixz="0" iyy="3.5988341e-05" iyz="0" izz="8.530048e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.04697180006" rpy="2e-12 -4e-12 0" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.04697180006" rpy="2e-12 -4e-12 0" />
      <geometry>
        <box size="0.02477901108 0.02477901108 0.06757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="dfmdqvg" type="revolute">
    <parent link="fphbwvs" />
    <child link="wkmhzht" />
    <origin xyz="1e-12 1e-12 -0.1174295001" />
    <axis xyz="-1e-12 1 -1e-12" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="wkmhzht">
    <inertial>
      <origin xyz="0 0 0.006757912112" />
      <mass value="0.166711193" />
      <inertia ixx="1.4099252e-05" ixy="0" ixz="0" iyy="1.4099252e-05" iyz="0" izz="1.4099252e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.006757912112" rpy="-5e-12 -2e-12 1e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0.006757912112" rpy="-5e-12 -2e-12 1e-12" />
      <geometry>
        <box size="0.02252637371 0.02252637371 0.02252637371" />
      </geometry>
    </collision>
  </link>
  <joint name="dpqvvmq" type="revolute">
    <parent link="wkmhzht" />
    <child link="pdsdxpn" />
    <origin xyz="0 0 -0.003588523874" />
    <axis xyz="1 2e-12 0" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="pdsdxpn">
    <inertial>
      <origin xyz="0.01351582422 -0.006757912112 -0.0178445958" />
      <mass value="0.08335559649" />
      <inertia ixx="3.6354137e-05" ixy="0" ixz="0" iyy="0.000121697269" iyz="0" izz="0.00015741694" />
    </inertial>
    <visual>
      <origin xyz="0.01351582422 -0.006757912112 -0.0178445958" rpy="5e-12 2e-12 1e-12" />
      <geometry>
        <box size="0.1321894732 0.07202727387 0.006757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.01351582422 -0.006757912112 -0.0178445958" rpy="5e-12 2e-12 1e-12" />
      <geometry>
        <box size="0.1321894732 0.07202727387 0.006757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="r_sole_frame" type="fixed">
    <parent link="pdsdxpn" />
    <child link="r_sole" />
    <origin xyz="0.01351582422 -0.006757912112 -0.02122355186" rpy="5e-12 2e-12 1e-12" />
  </joint>
  <link name="r_sole" />
  <joint name="swwfkmc" type="revolute">
    <parent link="base_link" />
    <child link="vczwszg" />
    <origin xyz="0 -0.08109494535 0.1126318685" />
    <axis xyz="-3e-12 -1 0" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="vczwszg">
    <inertial>
      <origin xyz="0 0 -0.006757912112" />
      <mass value="0.03334223859" />
      <inertia ixx="3.39792e-06" ixy="0" ixz="0" iyy="3.39792e-06" iyz="0" izz="4.51176e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.006757912112" rpy="3e-12 0 -3e-12" />
      <geometry>
        <box size="0.009010549483 0.009010549483 0.03378956056" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.006757912112" rpy="3e-12 0 -3e-12" />
      <geometry>
        <box size="0.009010549483 0.009010549483 0.03378956056" />
      </geometry>
    </collision>
  </link>
  <joint name="bbgvmzx" type="revolute">
    <parent link="vczwszg" />
    <child link="kxbzhvt" />
    <origin xyz="0 0 0" />
    <axis xyz="-1 0 -2e-12" />
    <limit lower="-3.1" upper="0.9292036732" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="kxbzhvt">
    <inertial>
      <origin xyz="0 -0.04054747267 0" />
      <mass value="0.1333689544" />
      <inertia ixx="5.4366716e-05" ixy="0" ixz="0" iyy="7.218817e-06" iyz="0" izz="5.4366716e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.04054747267 0" rpy="-1.570796327 -4e-12 -2e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 -0.04054747267 0" rpy="-1.570796327 -4e-12 -2e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="fwwbgbt" type="revolute">
    <parent link="kxbzhvt" />
    <child link="wpccxfb" />
    <origin xyz="0 -0.08109494535 0" />
    <axis xyz="3e-12 0 -1" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="wpccxfb">
    <inertial>
      <origin xyz="0 -0.03153692319 0" />
      <mass value="0.06668447719" />
      <inertia ixx="2.7183358e-05" ixy="0" ixz="0" iyy="3.609409e-06" iyz="0" izz="2.7183358e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.03153692319 0" rpy="-1.570796327 -3e-12 -1e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 -0.03153692319 0" rpy="-1.570796327 -3e-12 -1e-12" />
      <geometry>
        <box size="0.01802109897 0.01802109897 0.06757912112" />
      </geometry>
    </collision>
  </link>
  <joint name="r_hand_frame" type="fixed">
    <parent link="wpccxfb" />
    <child link="r_hand" />
    <origin xyz="0 -0.03153692319 0" />
  </joint>
  <link name="r_hand" />
  <joint name="fpcfvwc" type="revolute">
    <parent link="base_link" />
    <child link="qkfwbhm" />
    <origin xyz="0 0 0.1306529675" />
    <axis xyz="-1e-12 -1e-12 1" />
    <limit lower="-2.5" upper="2.5" effort="4.1" velocity="4.817108736" />
  </joint>
  <link name="qkfwbhm">
    <inertial>
      <origin xyz="0 0 0.02252637371" />
      <mass value="0.166711193" />
      <inertia ixx="5.6397009e-05" ixy="0" ixz="0" iyy="5.6397009e-05" iyz="0" izz="5.6397009e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.02252637371" rpy="0 2e-12 1e-12" />
      <geometry>
        <box size="0.04505274741 0.04505274741 0.04505274741" />
      </geometry>
      <material name="colour_999999ff">
        <color rgba="0.6 0.6 0.6 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0.02252637371" rpy="0 2e-12 1e-12" />
      <geometry>
        <box size="0.04505274741 0.04505274741 0.04505274741" />
      </geometry>
    </collision>
  </link>
</robot>
