<?xml version="1.0" encoding="UTF-8"?>
<root>
 <tabbed_widget name="Main Window" parent="main_window">
  <Tab tab_name="Walk" containers="1">
   <Container>
    <DockSplitter orientation="-" count="6" sizes="0.1667;0.1667;0.1667;0.1667;0.1667;0.1667">
     <DockArea name="IMU rate">
      <plot mode="TimeSeries" style="Lines" flip_x="false" flip_y="false">
       <range left="0" right="10" bottom="-1" top="1"/>
       <limitY/>
       <curve name="/imu/data/angular_velocity/x" color="#0072b2"/>
       <curve name="/imu/data/angular_velocity/y" color="#d55e00"/>
      </plot>
     </DockArea>
     <DockArea name="Command">
      <plot mode="TimeSeries" style="Lines" flip_x="false" flip_y="false">
       <range left="0" right="10" bottom="-1" top="1"/>
       <limitY/>
       <curve name="/gait/state/vx/position" color="#0072b2"/>
       <curve name="/gait/state/vy/position" color="#d55e00"/>
       <curve name="/gait/state/vz/position" color="#009e73"/>
      </plot>
     </DockArea>
     <DockArea name="Arm and support foot tilt">
      <plot mode="TimeSeries" style="Lines" flip_x="false" flip_y="false">
       <range left="0" right="10" bottom="-1" top="1"/>
       <limitY/>
       <curve name="/gait/actions/arm_x/position" color="#0072b2"/>
       <curve name="/gait/actions/arm_y/position" color="#d55e00"/>
       <curve name="/gait/actions/support_foot_x/position" color="#009e73"/>
       <curve name="/gait/actions/support_foot_y/position" color="#cc79a7"/>
      </plot>
     </DockArea>
     <DockArea name="Integral actions and lean">
      <plot mode="TimeSeries" style="Lines" flip_x="false" flip_y="false">
       <range left="0" right="10" bottom="-1" top="1"/>
       <limitY/>
       <curve name="/gait/actions/continuous_foot_x/position" color="#0072b2"/>
       <curve name="/gait/actions/continuous_foot_y/position" color="#d55e00"/>
       <curve name="/gait/actions/hip_shift_x/position" color="#009e73"/>
       <curve name="/gait/actions/hip_shift_y/position" color="#cc79a7"/>
       <curve name="/gait/actions/lean_y/position" color="#e69f00"/>
      </plot>
     </DockArea>
     <DockArea name="Swing leg">
      <plot mode="TimeSeries" style="Lines" flip_x="false" flip_y="false">
       <range left="0" right="10" bottom="-1" top="1"/>
       <limitY/>
       <curve name="/gait/actions/swing_out_x/position" color="#0072b2"/>
       <curve name="/gait/actions/swing_plane_x/position" color="#d55e00"/>
       <curve name="/gait/actions/swing_plane_y/position" color="#009e73"/>
       <curve name="/gait/actions/step_x/position" color="#cc79a7"/>
       <curve name="/gait/actions/step_y/position" color="#e69f00"/>
      </plot>
     </DockArea>
     <DockArea name="Gait frequency">
      <plot mode="TimeSeries" style="Lines" flip_x="false" flip_y="false">
       <range left="0" right="10" bottom="-1" top="8"/>
       <limitY/>
       <curve name="/gait/actions/frequency/position" color="#0072b2"/>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <currentTabIndex index="0"/>
 </tabbed_widget>
 <use_relative_time_offset enabled="1"/>
</root>
