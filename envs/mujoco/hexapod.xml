<!-- A hexapod of 2.6 kg. Each leg is one bent piece, which a servo swings forward and back, and
     another lifts. Only the feet and the torso touch the ground. -->
<mujoco model="hexapod">
  <option timestep="0.008" integrator="implicitfast"/>

  <default>
    <joint damping="0.25" armature="0.005"/>
    <geom type="capsule" contype="0" conaffinity="0" rgba="0.37 0.58 0.76 1"/>
    <site pos="0.2 0 -0.13" size="0.025"/>
    <position kp="10" inheritrange="1" forcerange="-2.5 2.5"/>
    <default class="swing">
      <joint range="-35 35"/>
    </default>
    <default class="lift">
      <joint axis="0 -1 0" range="-25 25"/>
    </default>
    <default class="thigh">
      <geom fromto="0 0 0 0.13 0 0.04" size="0.016" mass="0.1"/>
    </default>
    <default class="shin">
      <geom fromto="0.13 0 0.04 0.2 0 -0.13" size="0.012" mass="0.06"/>
    </default>
    <default class="foot">
      <geom type="sphere" pos="0.2 0 -0.13" size="0.018" mass="0.02" conaffinity="1"
            rgba="0.2 0.27 0.33 1"/>
    </default>
  </default>

  <worldbody>
    <geom name="floor" type="plane" size="0 0 1" contype="1"/>
    <body name="torso" pos="0 0 0.17">
      <freejoint name="torso"/>
      <geom type="ellipsoid" size="0.23 0.12 0.045" mass="1.45" conaffinity="1" rgba="0.16 0.22 0.28 1"/>
      <geom type="sphere" pos="0.23 0 0.02" size="0.035" mass="0.07" rgba="1 0.9 0.28 1"/>
      <body name="front_left_leg" pos="0.17 0.09 0" euler="0 0 60">
        <joint name="front_left_swing" class="swing" axis="0 0 -1"/>
        <joint name="front_left_lift" class="lift"/>
        <geom class="thigh"/>
        <geom class="shin"/>
        <geom class="foot"/>
        <site name="front_left_foot"/>
      </body>
      <body name="front_right_leg" pos="0.17 -0.09 0" euler="0 0 -60">
        <joint name="front_right_swing" class="swing" axis="0 0 1"/>
        <joint name="front_right_lift" class="lift"/>
        <geom class="thigh"/>
        <geom class="shin"/>
        <geom class="foot"/>
        <site name="front_right_foot"/>
      </body>
      <body name="middle_left_leg" pos="0 0.11 0" euler="0 0 90">
        <joint name="middle_left_swing" class="swing" axis="0 0 -1"/>
        <joint name="middle_left_lift" class="lift"/>
        <geom class="thigh"/>
        <geom class="shin"/>
        <geom class="foot"/>
        <site name="middle_left_foot"/>
      </body>
      <body name="middle_right_leg" pos="0 -0.11 0" euler="0 0 -90">
        <joint name="middle_right_swing" class="swing" axis="0 0 1"/>
        <joint name="middle_right_lift" class="lift"/>
        <geom class="thigh"/>
        <geom class="shin"/>
        <geom class="foot"/>
        <site name="middle_right_foot"/>
      </body>
      <body name="hind_left_leg" pos="-0.17 0.09 0" euler="0 0 120">
        <joint name="hind_left_swing" class="swing" axis="0 0 -1"/>
        <joint name="hind_left_lift" class="lift"/>
        <geom class="thigh"/>
        <geom class="shin"/>
        <geom class="foot"/>
        <site name="hind_left_foot"/>
      </body>
      <body name="hind_right_leg" pos="-0.17 -0.09 0" euler="0 0 -120">
        <joint name="hind_right_swing" class="swing" axis="0 0 1"/>
        <joint name="hind_right_lift" class="lift"/>
        <geom class="thigh"/>
        <geom class="shin"/>
        <geom class="foot"/>
        <site name="hind_right_foot"/>
      </body>
    </body>
  </worldbody>

  <actuator>
    <position name="front_left_swing" joint="front_left_swing"/>
    <position name="front_left_lift" joint="front_left_lift"/>
    <position name="front_right_swing" joint="front_right_swing"/>
    <position name="front_right_lift" joint="front_right_lift"/>
    <position name="middle_left_swing" joint="middle_left_swing"/>
    <position name="middle_left_lift" joint="middle_left_lift"/>
    <position name="middle_right_swing" joint="middle_right_swing"/>
    <position name="middle_right_lift" joint="middle_right_lift"/>
    <position name="hind_left_swing" joint="hind_left_swing"/>
    <position name="hind_left_lift" joint="hind_left_lift"/>
    <position name="hind_right_swing" joint="hind_right_swing"/>
    <position name="hind_right_lift" joint="hind_right_lift"/>
  </actuator>

  <sensor>
    <touch name="front_left_foot" site="front_left_foot"/>
    <touch name="front_right_foot" site="front_right_foot"/>
    <touch name="middle_left_foot" site="middle_left_foot"/>
    <touch name="middle_right_foot" site="middle_right_foot"/>
    <touch name="hind_left_foot" site="hind_left_foot"/>
    <touch name="hind_right_foot" site="hind_right_foot"/>
  </sensor>
</mujoco>
