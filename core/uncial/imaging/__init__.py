"""From an image file to ink."""

import cv2

# On images of this size OpenCV's threads cost more than they gain, and they do not survive a fork.
cv2.setNumThreads(1)
