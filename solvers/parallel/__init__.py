"""Line design with parallel stations: investment against availability."""
