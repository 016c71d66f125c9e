<?xml version="1.0" encoding="UTF-8"?>
<!-- Receive over UDP only. Whoever sends to a new shared memory port may sleep for 333 ms. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="no_shared_memory" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
