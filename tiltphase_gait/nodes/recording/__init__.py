"""Recording the nodes' topics as a rosbag2."""
