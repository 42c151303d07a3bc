"""The dynamic programme for line design: investment against availability, with no rule."""
