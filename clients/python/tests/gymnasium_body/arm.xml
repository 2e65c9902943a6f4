<mujoco>
  <default>
    <joint axis="0 0 1" damping="0.5"/>
    <geom type="capsule" fromto="0 0 0 0.2 0 0" size="0.02" contype="0" conaffinity="0"/>
  </default>
  <worldbody>
    <site name="cup" pos="0.25 0.25 0"/>
    <body name="upper arm">
      <joint name="shoulder"/>
      <geom/>
      <body name="forearm" pos="0.2 0 0">
        <joint name="elbow" range="-120 120"/>
        <geom/>
        <body name="hand" pos="0.2 0 0"/>
      </body>
    </body>
  </worldbody>
  <actuator>
    <motor name="swing" joint="shoulder"/>
    <position joint="elbow" kp="3"/>
  </actuator>
  <sensor>
    <actuatorfrc name="effort" actuator="swing"/>
  </sensor>
</mujoco>
